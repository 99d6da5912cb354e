package io.colstore.store.format.definition;

import io.colstore.store.data.type.Field;
import io.colstore.store.data.type.Scalars;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.type.Value;
import io.colstore.store.error.ColstoreException;
import io.colstore.store.io.ByteReader;
import io.colstore.store.io.ByteWriter;
import io.colstore.store.io.FileKind;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * One part of a table's partitioning: a function of a column, whose value all rows of a segment
 * share. The functions are part of the format.
 *
 * @param buckets for {@link Kind#BUCKET}, and otherwise 0
 */
public record Partitioner(Kind kind, int field, int buckets) implements Serializable {
  private static final long MICROS_PER_DAY = 86_400_000_000L;

  /** Files store the names of these constants. */
  public enum Kind {
    IDENTITY,
    BUCKET,
    DAYS
  }

  public Type resultType(Type column) {
    return switch (kind) {
      case IDENTITY -> column;
      case BUCKET -> Type.Primitive.INT;
      case DAYS -> Type.Primitive.DATE;
    };
  }

  /**
   * The function of a value of the long layout. Values that SQL finds equal give the same result.
   */
  public long apply(Type column, long stored) {
    long value = Scalars.isFloating(column) && Scalars.toDouble(stored) == 0 ? 0 : stored;
    return switch (kind) {
      case IDENTITY -> value;
      case BUCKET -> bucket(value);
      case DAYS -> column == Type.Primitive.DATE ? value : Math.floorDiv(value, MICROS_PER_DAY);
    };
  }

  /** The bucket of a value of the bytes layout. */
  public long bucket(byte[] data, int from, int length) {
    CRC32C crc = new CRC32C();
    crc.update(data, from, length);
    return bucket(crc.getValue());
  }

  private long bucket(long value) {
    return (((value * 0x9E3779B97F4A7C15L) >>> Integer.SIZE) * buckets) >>> Integer.SIZE;
  }

  public Value.@Nullable Scalar apply(Type column, @Nullable Value value) {
    return switch ((Value.Scalar) value) {
      case null -> null;
      case Value.OfLong(long number) -> new Value.OfLong(apply(column, number));
      case Value.OfBytes text ->
          kind == Kind.IDENTITY
              ? text
              : new Value.OfLong(bucket(text.bytes(), 0, text.bytes().length));
    };
  }

  void check(Field column) {
    boolean timed =
        List.<Type>of(Type.Primitive.DATE, Type.Primitive.TIMESTAMP, Type.Primitive.TIMESTAMP_NTZ)
            .contains(column.type());
    String fault = null;
    if (!column.isComparable() || column.type() == Type.Primitive.VOID) {
      fault = "it is nested, collated or always NULL";
    } else if (kind == Kind.DAYS && !timed) {
      fault = "days takes a date or a timestamp";
    } else if (kind == Kind.BUCKET && buckets < 1) {
      fault = "there must be at least one bucket";
    }
    if (fault != null) {
      throw new ColstoreException(
          "The table cannot be partitioned by `" + column.name() + "`: " + fault + ".");
    }
  }

  void write(ByteWriter out) {
    out.writeString(kind.name()).writeUnsigned(field).writeUnsigned(buckets);
  }

  static Partitioner read(ByteReader in) {
    String name = in.readString();
    Kind kind =
        Arrays.stream(Kind.values())
            .filter(known -> known.name().equals(name))
            .findFirst()
            .orElseThrow(() -> FileKind.needsLaterRelease(in.file(), "partitions by " + name));
    return new Partitioner(kind, in.readCount(), in.readCount());
  }
}
