package io.colstore.spark.convert.expression;

import io.colstore.store.data.type.Type;
import io.colstore.store.data.vector.BytesVector;
import org.apache.spark.sql.catalyst.expressions.BoundReference;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.GetJsonObject;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.expressions.Lower;
import org.apache.spark.sql.catalyst.expressions.Upper;
import org.jspecify.annotations.Nullable;

/**
 * Computes a function from a string to a string for the plain values, and leaves the others to
 * Spark's code. It is for one thread, and NULL gives NULL.
 */
interface StringShortcut {
  /** Appends the result and returns true, or does nothing. */
  boolean apply(byte[] data, int start, int end, BytesVector out);

  /** The shortcut for an expression over one operand, if it has one. */
  static @Nullable StringShortcut of(Expression bound) {
    if (bound.children().isEmpty()
        || !(bound.children().head() instanceof BoundReference operand)
        || ExpressionTranslator.type(operand.dataType()) != Type.Primitive.STRING) {
      return null;
    }
    return switch (bound) {
      case Lower _ -> changingCase('A');
      case Upper _ -> changingCase('a');
      case GetJsonObject json when json.path() instanceof Literal path ->
          JsonFieldShortcut.of(String.valueOf(path.value()));
      default -> null;
    };
  }

  /** Flips the case of the 26 letters from one on, in a string of ASCII. */
  private static StringShortcut changingCase(char first) {
    return (data, start, end, out) -> {
      int length = end - start;
      int at = out.reserve(length);
      byte[] changed = out.data();
      int signs = 0;
      for (int i = 0; i < length; i++) {
        int letter = data[start + i];
        signs |= letter;
        int outside = ((letter - first) | (first + 25 - letter)) >> 31;
        changed[at + i] = (byte) (letter ^ (~outside & 0x20));
      }
      if (signs >= 0) {
        int row = out.extend(1);
        out.starts()[row] = at;
        out.lengths()[row] = length;
        out.use(length);
      }
      return signs >= 0;
    };
  }
}
