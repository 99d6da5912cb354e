package io.colstore.engine.logical;

import io.colstore.store.data.vector.StructVector;
import java.io.Serializable;
import java.util.Iterator;
import java.util.function.IntFunction;

/**
 * The caller's own code for all functions of a window. It takes one row after the other, so it
 * serves where a function has no kernel or a partition does not fit in memory. It is equal by
 * value.
 */
public interface WindowCode extends Serializable {
  /** Whether it can run in this thread, which it can in any task. */
  boolean canRun();

  /**
   * Starts on some whole partitions, whose rows are in order.
   *
   * @return gives the functions' values for the next so many rows, until it is next asked
   */
  IntFunction<StructVector> over(Iterator<StructVector> operands);
}
