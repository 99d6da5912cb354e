package io.colstore.engine.operator;

/** The start of a pipeline. */
interface Feeder extends Operator {
  int morsels();

  void begin(int morsel);
}
