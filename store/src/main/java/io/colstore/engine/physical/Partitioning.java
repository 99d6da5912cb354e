package io.colstore.engine.physical;

import java.io.Serializable;
import java.util.List;

/** How the result of a stage is divided into the morsels of those that read it. */
public sealed interface Partitioning extends Serializable {
  /** All rows are one morsel. */
  Partitioning NONE = new ByHash(List.of(), 1);

  /** Among how many partitions a thread shares out its rows. */
  int count();

  /** By a hash of some slots, so that each JVM divides it alike, whatever the order of its rows. */
  record ByHash(List<Integer> by, int count) implements Partitioning {}

  /**
   * Into ranges of an order, first to last. The stage passes on the rows of another, and the ranges
   * are cut by a sample of those.
   */
  record ByRange(List<Step.Order> order, int count) implements Partitioning {}

  /**
   * Each stretch of pages is a morsel. That takes no work, but two JVMs may divide it differently.
   */
  record ByPages() implements Partitioning {
    @Override
    public int count() {
      return 1;
    }
  }
}
