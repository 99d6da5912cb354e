package io.colstore.engine.batch;

import io.colstore.store.data.type.Scalars;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.vector.BytesVector;
import io.colstore.store.data.vector.LongVector;
import io.colstore.store.data.vector.RowSelection;
import io.colstore.store.data.vector.Vector;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Reusable room for one column of a batch. What it hands out is valid until it is next asked. */
public final class VectorBuffer {
  private final LongVector longs = new LongVector();
  private final BytesVector bytes = new BytesVector();
  private @Nullable Vector nested;
  private int[] ints = {};

  /** An empty vector. */
  public Vector empty(Type type) {
    if (type.layout() == Type.Layout.NESTED) {
      return emptyNested(() -> Vector.of(type));
    }
    Vector vector = type.layout() == Type.Layout.LONG ? longs : bytes;
    vector.clear();
    return vector;
  }

  private Vector emptyNested(Supplier<Vector> maker) {
    if (nested == null) {
      nested = maker.get();
    }
    nested.clear();
    return nested;
  }

  /** At least so many ints, with arbitrary contents. */
  public int[] ints(int count) {
    if (ints.length < count) {
      ints = new int[Math.max(count, 2 * ints.length)];
    }
    return ints;
  }

  /** Some rows of a vector, which must not change while they are used. */
  public Vector gather(Vector source, RowSelection rows) {
    if (source instanceof BytesVector strings) {
      bytes.clear();
      bytes.view(strings, rows);
      return bytes;
    }
    Vector out =
        source instanceof LongVector
            ? empty(Type.Primitive.BIGINT)
            : emptyNested(source::emptyLike);
    out.append(source, rows);
    return out;
  }

  /** A vector whose equal values have equal bits: itself, unless it may hold -0.0. */
  public Vector comparable(Vector source, Type type) {
    if (!Scalars.isFloating(type)) {
      return source;
    }
    long[] values = ((LongVector) gather(source, RowSelection.range(0, source.size()))).values();
    long negativeZero = Scalars.fromDouble(-0.0);
    for (int i = 0; i < source.size(); i++) {
      values[i] = values[i] == negativeZero ? 0 : values[i];
    }
    return longs;
  }

  /** The rows that {@code inner} picks from {@code outer}. */
  public RowSelection compose(RowSelection outer, RowSelection inner) {
    int[] picks = inner.positions();
    if (picks == null) {
      return outer;
    }
    int[] positions = outer.positions();
    int count = inner.count();
    int[] out = ints(count);
    if (positions == null) {
      for (int i = 0, from = outer.from(); i < count; i++) {
        out[i] = from + picks[i];
      }
    } else {
      for (int i = 0; i < count; i++) {
        out[i] = positions[picks[i]];
      }
    }
    return RowSelection.at(out, count);
  }
}
