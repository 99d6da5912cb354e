package io.colstore.memory;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.function.LongPredicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Both sets of kernels must agree with plain arithmetic. The build runs this at each vector size.
 */
class KernelsTest {
  private static final List<Kernels> TWINS = List.of(Kernels.of(true), Kernels.of(false));
  private static final int COUNT = 5000;
  private static final long UNTOUCHED = 0x5555_5555_5555_5555L;

  private record Span(int from, int count) {}

  static IntStream widths() {
    return IntStream.rangeClosed(0, 64);
  }

  private static List<Span> spans(SplittableRandom random) {
    int from = random.nextInt(COUNT);
    return List.of(
        new Span(0, 4096),
        new Span(4096, COUNT - 4096),
        new Span(512, 512),
        new Span(1024, 513),
        new Span(1536, 511),
        new Span(64, 1100),
        new Span(511, 1026),
        new Span(COUNT - 70, 70),
        new Span(COUNT, 0),
        new Span(from, random.nextInt(Math.min(1500, COUNT - from) + 1)));
  }

  @Test
  void theTwinsDiffer() {
    assertThat(TWINS).extracting(Kernels::name).containsExactly("simd", "scalar");
  }

  @ParameterizedTest
  @MethodSource("widths")
  void unpacks(int width) {
    SplittableRandom random = new SplittableRandom(width);
    Sample sample = Sample.of(random, COUNT, width);
    for (Span span : spans(random)) {
      long base = random.nextLong();
      long[] longs = new long[span.count + 40];
      int[] ints = new int[span.count + 40];
      for (int i = 0; i < span.count; i++) {
        longs[3 + i] = base + sample.codes()[span.from + i];
        ints[3 + i] = (int) sample.codes()[span.from + i];
      }
      for (Kernels kernels : TWINS) {
        long[] longsOut = new long[longs.length];
        Arrays.fill(longsOut, 3, 3 + span.count, UNTOUCHED);
        kernels.unpack(sample.packed(), span.from, span.count, base, longsOut, 3);
        assertArrayEquals(longs, longsOut, kernels.name() + " " + span);
        if (width <= 32) {
          int[] intsOut = new int[ints.length];
          Arrays.fill(intsOut, 3, 3 + span.count, -1);
          kernels.unpack(sample.packed(), span.from, span.count, intsOut, 3);
          assertArrayEquals(ints, intsOut, kernels.name() + " " + span);
        }
      }
    }
  }

  @ParameterizedTest
  @MethodSource("widths")
  void selectsRanges(int width) {
    SplittableRandom random = new SplittableRandom(100 + width);
    Sample sample = Sample.of(random, COUNT, width);
    long max = Sample.max(width);
    for (Span span : spans(random)) {
      long a = sample.codes()[random.nextInt(COUNT)];
      long b = sample.codes()[random.nextInt(COUNT)];
      long[][] ranges = {
        {a, a},
        {max + 1, max + 1},
        {a, b},
        {b, a},
        {0, a},
        {a, -1},
        {0, max},
        {0, -1},
        {1, max},
        {0, max - 1},
        {max, max + 1},
        {max + 1, -1},
        {a, max + 2},
        {max >>> 1, (max >>> 1) + 1}
      };
      for (long[] range : ranges) {
        checkRange(sample, span, range[0], range[1]);
      }
    }
  }

  @Test
  void selectsEveryRangeOfNarrowCodes() {
    for (int width = 1; width <= 5; width++) {
      Sample sample = Sample.of(new SplittableRandom(width), 512, width);
      for (int low = 0; low <= 1 << width; low++) {
        for (int high = 0; high <= 1 << width; high++) {
          checkRange(sample, new Span(0, 512), low, high);
        }
      }
    }
  }

  @ParameterizedTest
  @MethodSource("widths")
  void selectsSets(int width) {
    SplittableRandom random = new SplittableRandom(200 + width);
    Sample sample = Sample.of(random, COUNT, width);
    List<Span> spans = spans(random);
    int[] sizes = {0, 1, 5, 32, 64, 127, 128, 129, 255, 256, 257, 511, 512, 513, 1000, 70_000};
    for (int size : sizes) {
      // The bits past the size are random too, and must not count.
      long[] members = random.longs(Bitmaps.words(size)).toArray();
      if (size > 0) {
        Bitmaps.set(members, size - 1);
      }
      CodeSet set = CodeSet.of(members, size);
      for (Span span : List.of(new Span(512, 1100), spans.get(random.nextInt(spans.size())))) {
        for (Kernels kernels : TWINS) {
          check(
              sample,
              span,
              kernels.name() + " in " + size,
              code -> code >= 0 && code < size && Bitmaps.get(members, (int) code),
              bits -> kernels.in(sample.packed(), span.from, span.count, set, bits));
        }
      }
    }
  }

  @Test
  void refusesSpansPastTheEndAndCodesTooWideForInts() {
    PackedArray codes = Sample.of(new SplittableRandom(1), 1000, 33).packed();
    CodeSet set = CodeSet.of(new long[] {1}, 1);
    long[] out = new long[2000];
    for (Kernels kernels : TWINS) {
      assertThatThrownBy(() -> kernels.unpack(codes, 512, 512, 0, out, 0))
          .isInstanceOf(IndexOutOfBoundsException.class);
      assertThatThrownBy(() -> kernels.range(codes, 512, 512, 0, 1, out))
          .isInstanceOf(IndexOutOfBoundsException.class);
      assertThatThrownBy(() -> kernels.in(codes, -1, 2, set, out))
          .isInstanceOf(IndexOutOfBoundsException.class);
      assertThatThrownBy(() -> kernels.unpack(codes, 0, 512, new int[512], 0))
          .hasMessageContaining("33 bits");
    }
  }

  private static void checkRange(Sample sample, Span span, long low, long high) {
    for (Kernels kernels : TWINS) {
      check(
          sample,
          span,
          kernels.name() + " " + low + ".." + high,
          code -> Long.compareUnsigned(low, code) <= 0 && Long.compareUnsigned(code, high) <= 0,
          bits -> kernels.range(sample.packed(), span.from, span.count, low, high, bits));
    }
  }

  private static void check(
      Sample sample, Span span, String what, LongPredicate wanted, Consumer<long[]> kernel) {
    long[] expected = new long[Bitmaps.words(span.count) + 1];
    expected[expected.length - 1] = UNTOUCHED;
    for (int i = 0; i < span.count; i++) {
      if (wanted.test(sample.codes()[span.from + i])) {
        Bitmaps.set(expected, i);
      }
    }
    long[] bits = new long[expected.length];
    Arrays.fill(bits, UNTOUCHED);
    kernel.accept(bits);
    assertArrayEquals(expected, bits, what + " " + span);
  }
}
