package io.colstore.store.format.column;

import static java.util.Objects.requireNonNull;

import io.colstore.memory.Region;
import io.colstore.store.data.type.Field;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.vector.ArrayVector;
import io.colstore.store.data.vector.BytesVector;
import io.colstore.store.data.vector.LongVector;
import io.colstore.store.data.vector.StructVector;
import io.colstore.store.data.vector.Vector;
import io.colstore.store.format.encoding.LongValues;
import io.colstore.store.format.encoding.StoredValues;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/**
 * Append-only rows off the heap. One thread appends; others may read the rows that were appended
 * before they were handed the buffer. Its creator closes it.
 */
public final class RowBuffer implements CloseableRowSource {
  private final Region region;
  private final Map<Integer, Streams> streams = new HashMap<>();
  private final List<Streams> columns;
  private volatile int rows;

  /** Takes over the region, and closes it in the end. */
  public RowBuffer(
      List<Field> fields, Region region, BiFunction<Field, Region, LeafBuffer> leaves) {
    this.region = region;
    try {
      columns = fields.stream().map(field -> new Streams(field, leaves)).toList();
    } catch (RuntimeException e) {
      region.close();
      throw e;
    }
  }

  /** A copy off the heap of rows that have these fields. The caller closes it. */
  public static RowBuffer copyOf(List<Field> fields, StructVector rows) {
    RowBuffer buffer = new RowBuffer(fields, Region.confined(), LeafBuffer::plain);
    try {
      buffer.append(rows);
      return buffer;
    } catch (RuntimeException e) {
      buffer.close();
      throw e;
    }
  }

  /**
   * Appends a batch with a child for each of the buffer's fields. After a failure, only close it.
   */
  public void append(StructVector batch) {
    for (int i = 0; i < columns.size(); i++) {
      columns.get(i).append(batch.child(i));
    }
    rows = Math.addExact(rows, batch.size());
  }

  @Override
  public int rows() {
    return rows;
  }

  @Override
  public @Nullable Type storedType(int field) {
    Streams found = streams.get(field);
    return found == null || found.type == Type.Primitive.VOID ? null : found.type;
  }

  @Override
  public @Nullable LongValues nulls(int field) {
    return streams(field).nulls;
  }

  @Override
  public StoredValues values(int field) {
    return requireNonNull(streams(field).leaf).values();
  }

  @Override
  public LongValues offsets(int field) {
    return requireNonNull(streams(field).offsets);
  }

  private Streams streams(int field) {
    return requireNonNull(streams.get(field));
  }

  @Override
  public void close() {
    region.close();
  }

  private final class Streams {
    final Type type;
    final List<Streams> children;
    final @Nullable LeafBuffer leaf;
    final @Nullable LongLeafBuffer offsets;
    volatile @Nullable LongLeafBuffer nulls;
    int size;

    Streams(Field field, BiFunction<Field, Region, LeafBuffer> leaves) {
      type = field.type();
      children = type.children().stream().map(child -> new Streams(child, leaves)).toList();
      leaf = field.isLeaf() ? leaves.apply(field, region) : null;
      offsets = type instanceof Type.Repeated ? new LongLeafBuffer(region) : null;
      if (offsets != null) {
        offsets.append(0);
      }
      streams.put(field.id(), this);
    }

    void append(Vector vector) {
      appendNulls(vector);
      switch (vector) {
        case StructVector struct -> {
          for (int i = 0; i < children.size(); i++) {
            children.get(i).append(struct.child(i));
          }
        }
        case ArrayVector arrays -> {
          Streams elements = children.getFirst();
          for (int row = 1; row <= arrays.size(); row++) {
            requireNonNull(offsets).append((long) elements.size + arrays.start(row));
          }
          elements.append(arrays.elements());
        }
        case LongVector _, BytesVector _ -> requireNonNull(leaf).append(vector);
      }
      size = Math.addExact(size, vector.size());
    }

    private void appendNulls(Vector vector) {
      LongLeafBuffer flags = nulls;
      if (flags == null && vector.hasNulls()) {
        flags = new LongLeafBuffer(region);
        flags.append(new LongVector(new long[size], size));
      }
      if (flags != null) {
        flags.append(vector.nullFlags());
        nulls = flags;
      }
    }
  }
}
