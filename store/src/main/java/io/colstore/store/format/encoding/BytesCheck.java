package io.colstore.store.format.encoding;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.colstore.memory.Bitmaps;
import io.colstore.store.data.predicate.Condition;
import io.colstore.store.data.predicate.SubstringCondition;
import io.colstore.store.data.type.Value;
import io.colstore.store.data.vector.BytesVector;
import io.colstore.store.data.vector.Vector;
import java.util.Arrays;

/** Tests decoded byte strings. It looks for a substring in all of them at once if it can. */
record BytesCheck(Condition condition) implements DecodingMatcher.Check {
  @Override
  public void run(Vector decoded, long[] matches) {
    BytesVector strings = (BytesVector) decoded;
    int count = strings.size();
    Arrays.fill(matches, 0, Bitmaps.words(count), 0);
    if (condition instanceof SubstringCondition(Value.OfBytes part, boolean atEnd, boolean negated)
        && !atEnd
        && part.bytes().length > 0
        && isContiguous(strings)) {
      if (negated) {
        Bitmaps.fill(matches, count);
      }
      flipContaining(strings, new String(part.bytes(), ISO_8859_1), matches);
      return;
    }
    for (int row = 0; row < count; row++) {
      boolean match = condition.matches(strings.data(), strings.start(row), strings.length(row));
      matches[row >>> 6] |= (match ? 1L : 0L) << row;
    }
  }

  private static boolean isContiguous(BytesVector strings) {
    int gaps = 0;
    for (int row = 1; row < strings.size(); row++) {
      gaps |= strings.start(row) - end(strings, row - 1);
    }
    return gaps == 0;
  }

  /** A Latin-1 string holds any bytes, and the JVM searches it with vector instructions. */
  private static void flipContaining(BytesVector strings, String part, long[] matches) {
    int first = strings.start(0);
    int length = end(strings, strings.size() - 1) - first;
    String text = new String(strings.data(), first, length, ISO_8859_1);
    int row = 0;
    for (int at = text.indexOf(part); at >= 0; at = text.indexOf(part, end(strings, row) - first)) {
      while (end(strings, row) <= first + at) {
        row++;
      }
      if (first + at + part.length() <= end(strings, row)) {
        matches[row >>> 6] ^= 1L << row;
      }
    }
  }

  private static int end(BytesVector strings, int row) {
    return strings.start(row) + strings.length(row);
  }
}
