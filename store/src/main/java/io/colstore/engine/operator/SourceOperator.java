package io.colstore.engine.operator;

/** The start of a pipeline. */
interface SourceOperator extends Operator {
  int morsels();

  void begin(int morsel);

  /** At the end of a morsel: goes on to a further piece of it, if it was divided. */
  default boolean beginNextPiece() {
    return false;
  }
}
