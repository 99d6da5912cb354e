package io.colstore.memory;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.BitSet;
import java.util.SplittableRandom;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BitmapsTest {
  @ParameterizedTest
  @ValueSource(ints = {0, 1, 63, 64, 65, 128, 700})
  void agreesWithBitSet(int count) {
    SplittableRandom random = new SplittableRandom(count);
    long[] bits = new long[Bitmaps.words(count)];
    BitSet expected = new BitSet();
    for (int round = 0; round < 300; round++) {
      int from = random.nextInt(count + 1);
      int to = random.nextInt(from, count + 1);
      BitSet other = BitSet.valueOf(random.longs(bits.length).toArray()).get(0, count);
      long[] otherBits = Arrays.copyOf(other.toLongArray(), bits.length);
      switch (random.nextInt(from < count ? 8 : 6)) {
        case 0 -> {
          Bitmaps.setRange(bits, from, to);
          expected.set(from, to);
        }
        case 1 -> {
          Bitmaps.clearRange(bits, from, to);
          expected.clear(from, to);
        }
        case 2 -> {
          Bitmaps.and(bits, otherBits, count);
          expected.and(other);
        }
        case 3 -> {
          Bitmaps.or(bits, otherBits, count);
          expected.or(other);
        }
        case 4 -> {
          Bitmaps.andNot(bits, otherBits, count);
          expected.andNot(other);
        }
        case 5 -> {
          Arrays.fill(bits, random.nextLong());
          Bitmaps.fill(bits, count);
          expected.set(0, count);
        }
        case 6 -> {
          Bitmaps.set(bits, from);
          expected.set(from);
        }
        default -> {
          Bitmaps.clear(bits, from);
          expected.clear(from);
        }
      }
      assertThat(BitSet.valueOf(bits)).isEqualTo(expected);
      assertThat(Bitmaps.cardinality(bits, count)).isEqualTo(expected.cardinality());
      assertThat(Bitmaps.isEmpty(bits, count)).isEqualTo(expected.isEmpty());
      if (from < count) {
        assertThat(Bitmaps.get(bits, from)).isEqualTo(expected.get(from));
      }
      int[] positions = new int[2 + expected.cardinality()];
      assertThat(Bitmaps.positions(bits, count, 10, positions, 2))
          .isEqualTo(expected.cardinality());
      assertThat(Arrays.copyOfRange(positions, 2, positions.length))
          .isEqualTo(expected.stream().map(i -> 10 + i).toArray());
    }
  }
}
