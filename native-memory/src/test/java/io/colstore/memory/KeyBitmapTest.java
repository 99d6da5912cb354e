package io.colstore.memory;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.NavigableSet;
import java.util.SplittableRandom;
import java.util.TreeSet;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class KeyBitmapTest {
  private final SplittableRandom random = new SplittableRandom(1);

  @ParameterizedTest
  @ValueSource(longs = {Long.MIN_VALUE, -500, Long.MAX_VALUE - 1000})
  void closeKeysAreExactAndRanked(long least) {
    long[] keys = random.longs(300, 0, 1001).map(offset -> least + offset).toArray();
    keys[0] = least;
    keys[1] = least + 1000;
    KeyBitmap bitmap = assertExact(keys);
    assertThat(bitmap.isDense()).isTrue();
    long[] values = around(keys);
    int[] ranks = new int[values.length];
    bitmap.ranks(values, values.length, ranks);
    assertThat(ranks)
        .isEqualTo(
            Arrays.stream(values)
                .mapToInt(value -> Math.max(-1, Arrays.binarySearch(bitmap.members(), value)))
                .toArray());
  }

  @Test
  void fewScatteredKeysAreExact() {
    assertThat(assertExact(random.longs(4096).toArray()).isDense()).isFalse();
    assertThat(assertExact(Long.MIN_VALUE, Long.MAX_VALUE).isDense()).isFalse();
    assertThat(assertExact().isEmpty()).isTrue();
  }

  @Test
  void manyScatteredKeysAllPassWithFewOthers() {
    int count = 50_000;
    long[] keys = random.longs(count).toArray();
    KeyBitmap bitmap = new KeyBitmap(keys, count);
    assertThat(bitmap.members()).isEmpty();
    assertThat(passing(bitmap, keys)).isEqualTo(keys);
    assertThat(passing(bitmap, random.longs(count).toArray()).length).isLessThan(count / 10);
  }

  private KeyBitmap assertExact(long... keys) {
    NavigableSet<Long> set = new TreeSet<>(Arrays.stream(keys).boxed().toList());
    KeyBitmap bitmap = new KeyBitmap(Arrays.copyOf(keys, keys.length + 3), keys.length);
    assertThat(bitmap.members()).isEqualTo(Arrays.stream(keys).sorted().distinct().toArray());
    long[] values = around(keys);
    assertThat(passing(bitmap, values))
        .isEqualTo(Arrays.stream(values).filter(set::contains).toArray());
    Arrays.sort(values);
    for (int i = 1; i < values.length; i++) {
      assertThat(bitmap.overlaps(values[i - 1], values[i]))
          .isEqualTo(!set.subSet(values[i - 1], true, values[i], true).isEmpty());
    }
    return bitmap;
  }

  /** The keys, their neighbors and the extremes. */
  private static long[] around(long[] keys) {
    return LongStream.concat(
            LongStream.of(Long.MIN_VALUE, 0, Long.MAX_VALUE),
            Arrays.stream(keys).flatMap(key -> LongStream.of(key - 1, key, key + 1)))
        .toArray();
  }

  private static long[] passing(KeyBitmap bitmap, long[] values) {
    long[] bits = new long[Bitmaps.words(values.length)];
    bitmap.test(values, values.length, bits);
    return IntStream.range(0, values.length)
        .filter(i -> Bitmaps.get(bits, i))
        .mapToLong(i -> values[i])
        .toArray();
  }
}
