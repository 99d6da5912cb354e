package io.colstore.engine.expression;

import io.colstore.store.data.type.Scalars;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.type.Value;
import io.colstore.store.data.vector.BytesVector;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * IN, with a list of constants of the operand's type.
 *
 * @param hasNull whether the list holds a NULL, which makes the answer NULL instead of false
 */
public record InList(Set<Value.Scalar> values, boolean hasNull) implements ScalarFunction {
  /** Up to so many values, a vectorized pass for each beats a search for each row. */
  private static final int FEW = 16;

  private static final int SHOWN = 20;

  public InList {
    values = Set.copyOf(values);
  }

  @Override
  public Kernel kernel(Call call) {
    Type type = call.children().getFirst().type();
    Kernel test = type.layout() == Type.Layout.LONG ? ofLongs(type) : ofBytes(type);
    return node -> {
      test.run(node);
      for (int row = 0; hasNull && row < node.rows(); row++) {
        if (node.longs()[row] == 0) {
          node.vector().setNull(row);
        }
      }
    };
  }

  private Kernel ofLongs(Type type) {
    boolean floating = Scalars.isFloating(type);
    long[] sorted =
        values.stream()
            .mapToLong(value -> ((Value.OfLong) value).value())
            .flatMap(
                value ->
                    floating && (value == 0 || value == DecodedFloats.MINUS_ZERO)
                        ? LongStream.of(0, DecodedFloats.MINUS_ZERO)
                        : LongStream.of(value))
            .sorted()
            .toArray();
    return node -> find(sorted, node.operand(0).longs(), node.newStrictLongs(), node.rows());
  }

  private static void find(long[] sorted, long[] in, long[] out, int rows) {
    if (sorted.length > FEW) {
      for (int row = 0; row < rows; row++) {
        out[row] = Arrays.binarySearch(sorted, in[row]) >= 0 ? 1 : 0;
      }
    } else {
      Arrays.fill(out, 0, rows, 0);
      for (long value : sorted) {
        mark(value, in, out, rows);
      }
    }
  }

  private static void mark(long value, long[] in, long[] out, int rows) {
    for (int i = 0; i < rows; i++) {
      out[i] |= LongLoops.equal(in[i], value);
    }
  }

  private Kernel ofBytes(Type type) {
    byte[][] sorted =
        values.stream()
            .sorted()
            .map(value -> ((Value.OfBytes) value).bytes())
            .toArray(byte[][]::new);
    WideDecimals decimals = new WideDecimals();
    return node -> {
      BytesVector in = (BytesVector) decimals.stored(node.operand(0).vector(), type);
      long[] out = node.newStrictLongs();
      for (int row = 0; row < node.rows(); row++) {
        out[row] = !in.isNull(row) && has(sorted, in.data(), in.start(row), in.length(row)) ? 1 : 0;
      }
    };
  }

  private static boolean has(byte[][] sorted, byte[] data, int from, int length) {
    int low = 0;
    int high = sorted.length;
    while (low < high) {
      int middle = (low + high) >>> 1;
      byte[] value = sorted[middle];
      int order = Arrays.compareUnsigned(value, 0, value.length, data, from, from + length);
      if (order == 0) {
        return true;
      } else if (order < 0) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return false;
  }

  @Override
  public String text(Call call, List<String> operands) {
    Type type = call.children().getFirst().type();
    String list =
        Stream.concat(
                hasNull ? Stream.of("NULL") : Stream.empty(),
                values.stream()
                    .sorted()
                    .limit(SHOWN)
                    .map(value -> new Expression.Literal(value, type).toString()))
            .collect(Collectors.joining(", ", "(", values.size() > SHOWN ? ", ...)" : ")"));
    return ScalarFunction.infix("IN", List.of(operands.getFirst(), list));
  }
}
