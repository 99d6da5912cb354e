package io.colstore.store.maintenance.merge;

import io.colstore.store.data.vector.BytesVector;
import io.colstore.store.data.vector.LongVector;
import io.colstore.store.data.vector.Vector;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntBinaryOperator;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Sorted dictionaries, merged into one.
 *
 * @param maps for each of the old dictionaries, the new code of each old code
 */
record MergedDictionary(Vector merged, List<int[]> maps) {
  /** Merges in pairs, so that each entry is compared about log2(n) times. */
  static MergedDictionary merge(List<Vector> dictionaries) {
    if (dictionaries.size() == 1) {
      Vector only = dictionaries.getFirst();
      return new MergedDictionary(only, List.of(IntStream.range(0, only.size()).toArray()));
    }
    int half = dictionaries.size() / 2;
    MergedDictionary left = merge(dictionaries.subList(0, half));
    MergedDictionary right = merge(dictionaries.subList(half, dictionaries.size()));
    int[] leftMap = new int[left.merged.size()];
    int[] rightMap = new int[right.merged.size()];
    Vector merged =
        left.merged instanceof LongVector longs
            ? merge(longs, (LongVector) right.merged, leftMap, rightMap)
            : merge((BytesVector) left.merged, (BytesVector) right.merged, leftMap, rightMap);
    left.maps.forEach(map -> Arrays.setAll(map, code -> leftMap[map[code]]));
    right.maps.forEach(map -> Arrays.setAll(map, code -> rightMap[map[code]]));
    return new MergedDictionary(
        merged, Stream.concat(left.maps.stream(), right.maps.stream()).toList());
  }

  private static Vector merge(LongVector left, LongVector right, int[] leftMap, int[] rightMap) {
    LongVector merged = new LongVector();
    walk(
        leftMap,
        rightMap,
        (l, r) -> Long.compare(left.getLong(l), right.getLong(r)),
        l -> merged.append(left.getLong(l)),
        r -> merged.append(right.getLong(r)));
    return merged;
  }

  private static Vector merge(BytesVector left, BytesVector right, int[] leftMap, int[] rightMap) {
    BytesVector merged = new BytesVector();
    walk(
        leftMap,
        rightMap,
        (l, r) -> left.compare(l, right, r),
        l -> merged.append(left.data(), left.start(l), left.length(l)),
        r -> merged.append(right.data(), right.start(r), right.length(r)));
    return merged;
  }

  private static void walk(
      int[] leftMap,
      int[] rightMap,
      IntBinaryOperator compare,
      IntConsumer takeLeft,
      IntConsumer takeRight) {
    int left = 0;
    int right = 0;
    for (int code = 0; left < leftMap.length || right < rightMap.length; code++) {
      int order =
          left == leftMap.length
              ? 1
              : right == rightMap.length ? -1 : compare.applyAsInt(left, right);
      if (order <= 0) {
        takeLeft.accept(left);
        leftMap[left++] = code;
      } else {
        takeRight.accept(right);
      }
      if (order >= 0) {
        rightMap[right++] = code;
      }
    }
  }
}
