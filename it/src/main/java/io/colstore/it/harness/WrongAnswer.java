package io.colstore.it.harness;

/** Two engines disagreed, which makes their times meaningless. */
public final class WrongAnswer extends RuntimeException {
  WrongAnswer(String message) {
    super(message);
  }
}
