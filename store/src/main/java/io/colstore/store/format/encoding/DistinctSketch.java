package io.colstore.store.format.encoding;

import io.colstore.store.data.vector.Vector;

/**
 * A small HyperLogLog sketch of a column's values. Those of several segments together tell how many
 * different values they have between them, to about 13%.
 *
 * @param ranks for each register, one more than the most leading zeros of a hash that fell to it
 */
@SuppressWarnings("ArrayRecordComponent") // Sketches are never compared or changed.
public record DistinctSketch(byte[] ranks) {
  public static final int REGISTERS = 64;

  /** The sketch of a leaf that has no NULL. */
  public static DistinctSketch of(Vector leaf) {
    return new Fingerprints(leaf).sketch();
  }

  /** The sketch of the values of both. */
  public DistinctSketch plus(DistinctSketch other) {
    byte[] both = new byte[REGISTERS];
    for (int i = 0; i < REGISTERS; i++) {
      both[i] = (byte) Math.max(ranks[i], other.ranks[i]);
    }
    return new DistinctSketch(both);
  }

  public double estimate() {
    return estimate(ranks);
  }

  /** What any number of registers say. */
  static double estimate(byte[] ranks) {
    double sum = 0;
    int empty = 0;
    for (byte rank : ranks) {
      empty += rank == 0 ? 1 : 0;
      sum += Math.scalb(1.0, -rank);
    }
    double registers = ranks.length;
    double estimate = 0.7213 * registers * registers / sum;
    return estimate < 2.5 * registers && empty > 0
        ? registers * Math.log(registers / empty)
        : estimate;
  }
}
