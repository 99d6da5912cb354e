package io.colstore.it.kernel;

import java.util.ArrayList;
import java.util.List;

/** What one JMH iteration measures. */
record KernelTask(Kind kind, int width) {
  enum Kind {
    /** Only fetches the bytes. A row is one byte. */
    READ,
    SIMD,
    SCALAR
  }

  static final int MAX_WIDTH = 16;
  static final KernelTask READ = new KernelTask(Kind.READ, Byte.SIZE);

  /** The tasks take turns, so that a machine whose speed drifts slows them all alike. */
  static final List<KernelTask> ROUND = round();

  private static List<KernelTask> round() {
    List<KernelTask> tasks = new ArrayList<>();
    for (int width = 1; width <= MAX_WIDTH; width++) {
      if (width % 4 == 1) {
        tasks.add(READ);
      }
      tasks.add(new KernelTask(Kind.SIMD, width));
      tasks.add(new KernelTask(Kind.SCALAR, width));
    }
    return List.copyOf(tasks);
  }

  static KernelTask ofIteration(int iteration) {
    return ROUND.get(iteration % ROUND.size());
  }
}
