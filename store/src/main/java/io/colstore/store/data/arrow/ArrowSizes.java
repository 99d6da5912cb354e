package io.colstore.store.data.arrow;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.function.IntToLongFunction;
import org.apache.arrow.vector.FieldVector;
import org.apache.arrow.vector.FixedSizeBinaryVector;
import org.apache.arrow.vector.VariableWidthFieldVector;
import org.apache.arrow.vector.complex.BaseListVector;
import org.apache.arrow.vector.complex.LargeListVector;
import org.apache.arrow.vector.complex.StructVector;
import org.jspecify.annotations.Nullable;

/** About how much heap the rows of a user's Arrow vector will take, before they are copied. */
final class ArrowSizes {
  /** For a vector in which every row takes one long. */
  static final IntToLongFunction ONE_LONG = _ -> Long.BYTES;

  private ArrowSizes() {}

  /** The bytes of each row, as the store's vectors count them. */
  static IntToLongFunction of(@Nullable FieldVector vector) {
    IntToLongFunction value = ofValue(vector);
    return vector == null || value.equals(ONE_LONG)
        ? ONE_LONG
        : row -> vector.isNull(row) ? Long.BYTES : value.applyAsLong(row);
  }

  private static IntToLongFunction ofValue(@Nullable FieldVector vector) {
    return switch (vector) {
      case VariableWidthFieldVector strings ->
          row -> (long) Long.BYTES + strings.getValueLength(row);
      case FixedSizeBinaryVector fixed -> _ -> (long) Long.BYTES + fixed.getByteWidth();
      case StructVector struct ->
          sum(struct.getChildrenFromFields().stream().map(ArrowSizes::of).toList());
      case BaseListVector _, LargeListVector _ -> ofLists(requireNonNull(vector));
      case null, default -> ONE_LONG;
    };
  }

  /** The bytes of a row in several vectors together. */
  static IntToLongFunction sum(List<IntToLongFunction> parts) {
    IntToLongFunction[] varying =
        parts.stream().filter(part -> !part.equals(ONE_LONG)).toArray(IntToLongFunction[]::new);
    long fixed = (long) (parts.size() - varying.length) * Long.BYTES;
    return row -> {
      long bytes = fixed;
      for (IntToLongFunction part : varying) {
        bytes += part.applyAsLong(row);
      }
      return bytes;
    };
  }

  private static IntToLongFunction ofLists(FieldVector lists) {
    IntToLongFunction element = of(lists.getChildrenFromFields().getFirst());
    return row -> {
      long bytes = Long.BYTES;
      for (int at = ArrowLists.start(lists, row), end = ArrowLists.end(lists, row);
          at < end;
          at++) {
        bytes += element.applyAsLong(at);
      }
      return bytes;
    };
  }
}
