package io.colstore.it.kernel;

import io.colstore.memory.Bitmaps;
import io.colstore.memory.Kernels;
import io.colstore.memory.PackedArray;
import io.colstore.memory.Region;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.util.SplittableRandom;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/**
 * Streams through random bytes, which are uniform codes at every width. Each iteration runs the
 * next {@link KernelTask} in the same JVM, so the kernels are compiled for a mix of widths, as in a
 * real scan. JMH closes it.
 */
@State(Scope.Thread)
public class RangeScan implements AutoCloseable {
  /** Far more than a processor caches. */
  static final int BYTES = 512 << 20;

  static final int CALL_ROWS = 4096;
  private static final int ROWS = 256 * CALL_ROWS;
  private static final int CACHE_LINE = 64;

  private final Region region = new Region();
  private final MemorySegment memory = region.allocate(BYTES);
  private final long[] bits = new long[Bitmaps.words(CALL_ROWS)];
  private KernelTask task = KernelTask.READ;
  private int iteration;
  private long offset;

  @Setup(Level.Trial)
  public void fill() {
    if (!Kernels.of(true).name().equals("simd")) {
      throw new IllegalStateException("This JVM has no vectors of 128 bits or more to measure.");
    }
    SplittableRandom random = new SplittableRandom(1);
    for (int i = 0; i < BYTES / Long.BYTES; i++) {
      memory.setAtIndex(ValueLayout.JAVA_LONG, i, random.nextLong());
    }
  }

  @Setup(Level.Iteration)
  public void nextTask() {
    task = KernelTask.ofIteration(iteration++);
  }

  /** Takes the rows that follow the last ones read, so that none is in a cache. */
  @Benchmark
  @OperationsPerInvocation(ROWS)
  public long scan() {
    long size = PackedArray.byteSize(ROWS, task.width());
    long start = offset + size <= BYTES ? offset : 0;
    offset = start + size;
    MemorySegment data = memory.asSlice(start, size);
    return task.kind() == KernelTask.Kind.READ
        ? sum(data)
        : range(
            Kernels.of(task.kind() == KernelTask.Kind.SIMD),
            new PackedArray(data, ROWS, task.width()),
            bits);
  }

  @TearDown(Level.Trial)
  @Override
  public void close() {
    region.close();
  }

  /** One load fetches a whole cache line, so only memory limits this loop, at any vector size. */
  private static long sum(MemorySegment data) {
    long sum = 0;
    for (long i = 0; i < ROWS; i += CACHE_LINE) {
      sum += data.get(ValueLayout.JAVA_LONG_UNALIGNED, i);
    }
    return sum;
  }

  /** Selects the second quarter of the codes, or half of them at width 1. */
  private static long range(Kernels kernels, PackedArray codes, long[] bits) {
    long max = (1L << codes.width()) - 1;
    long result = 0;
    for (int from = 0; from < ROWS; from += CALL_ROWS) {
      kernels.range(codes, from, CALL_ROWS, (max + 1) / 4, max / 2, bits);
      result ^= bits[0];
    }
    return result;
  }
}
