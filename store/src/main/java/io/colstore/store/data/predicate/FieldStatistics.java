package io.colstore.store.data.predicate;

import io.colstore.store.data.type.Type;
import io.colstore.store.data.type.TypeFormat;
import io.colstore.store.data.type.TypeWidening;
import io.colstore.store.data.type.Value;
import io.colstore.store.io.ByteReader;
import io.colstore.store.io.ByteWriter;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * What is known of one field in a segment or a zone, deleted rows included.
 *
 * @param min no value is less; null if the field is nested or all NULL
 * @param max no value is greater; null where {@code min} is, or if no short bound exists
 * @param exact whether both bounds are values that occur, rather than long strings cut short
 * @param sum of an integer or decimal field of the long layout, unless it overflows
 * @param distinct about how many different values there are; 0 if unknown
 */
public record FieldStatistics(
    long rows,
    long nulls,
    Value.@Nullable Scalar min,
    Value.@Nullable Scalar max,
    boolean exact,
    @Nullable Long sum,
    long distinct)
    implements Serializable {

  /** The statistics of rows that all hold one value. */
  public static FieldStatistics constant(long rows, @Nullable Value value) {
    Value.Scalar only = value instanceof Value.Scalar scalar ? scalar : null;
    return new FieldStatistics(rows, value == null ? rows : 0, only, only, true, null, 1);
  }

  public Match match(Condition condition) {
    if (nulls == rows) {
      return Match.NONE;
    }
    Match values = min == null ? Match.SOME : condition.within(min, max);
    return nulls > 0 ? values.and(Match.SOME) : values;
  }

  public Match matchNull(boolean isNull) {
    return nulls == 0 ? Match.of(!isNull) : nulls == rows ? Match.of(isNull) : Match.SOME;
  }

  /** The statistics of both groups of rows together. */
  public FieldStatistics plus(FieldStatistics other) {
    if (other.nulls == other.rows || nulls == rows) {
      FieldStatistics kept = nulls == rows ? other : this;
      return new FieldStatistics(
          rows + other.rows,
          nulls + other.nulls,
          kept.min,
          kept.max,
          kept.exact,
          kept.sum,
          kept.distinct);
    }
    boolean disjoint = isBelow(max, other.min) || isBelow(other.max, min);
    return new FieldStatistics(
        rows + other.rows,
        nulls + other.nulls,
        min == null || other.min == null ? null : isBelow(min, other.min) ? min : other.min,
        max == null || other.max == null ? null : isBelow(max, other.max) ? other.max : max,
        exact && other.exact,
        add(sum, other.sum),
        disjoint ? distinct + other.distinct : Math.max(distinct, other.distinct));
  }

  /** The same rows after their field was widened. */
  public FieldStatistics widened(Type from, Type to) {
    if (TypeWidening.keepsForm(from, to) || min == null) {
      return this;
    }
    return new FieldStatistics(
        rows,
        nulls,
        TypeWidening.apply(from, to, min),
        max == null ? null : TypeWidening.apply(from, to, max),
        exact,
        null,
        distinct);
  }

  public FieldStatistics withDistinct(long distinct) {
    return new FieldStatistics(rows, nulls, min, max, exact, sum, distinct);
  }

  public void write(ByteWriter out) {
    out.writeUnsigned(rows)
        .writeUnsigned(nulls)
        .writeOptional(min, TypeFormat::writeValue)
        .writeOptional(max, TypeFormat::writeValue)
        .writeBoolean(exact)
        .writeOptional(sum, (value, to) -> to.writeSigned(value))
        .writeUnsigned(distinct);
  }

  public static FieldStatistics read(ByteReader in) {
    return new FieldStatistics(
        in.readUnsigned(),
        in.readUnsigned(),
        in.readOptional(TypeFormat::readScalar),
        in.readOptional(TypeFormat::readScalar),
        in.readBoolean(),
        in.readOptional(ByteReader::readSigned),
        in.readUnsigned());
  }

  private static boolean isBelow(Value.@Nullable Scalar left, Value.@Nullable Scalar right) {
    return left != null && right != null && left.compareTo(right) < 0;
  }

  private static @Nullable Long add(@Nullable Long left, @Nullable Long right) {
    if (left == null || right == null) {
      return null;
    }
    long total = left + right;
    return ((left ^ total) & (right ^ total)) < 0 ? null : total;
  }
}
