package io.colstore.engine.operator;

/** The start of a pipeline. */
interface SourceOperator extends Operator {
  int morsels();

  void begin(int morsel);
}
