package io.colstore.store.data.type;

import java.io.Serializable;
import java.util.List;
import java.util.stream.Collectors;

/**
 * The type of a column. Every value that is not nested is physically either a long or a string of
 * bytes whose plain order is the SQL order, so that encodings, statistics, predicates and indexes
 * know only those two. {@link Scalars} converts.
 */
public sealed interface Type extends Serializable {
  /** How values are held. */
  enum Layout {
    LONG,
    BYTES,
    NESTED
  }

  Layout layout();

  default List<Field> children() {
    return List.of();
  }

  default Type withChildren(List<Field> children) {
    return this;
  }

  /** The type as SQL spells it, for messages. */
  String sql();

  /** A type with no parameters. Files store the names of these constants. */
  enum Primitive implements Type {
    /** Always NULL. */
    VOID,
    /** 0 or 1. */
    BOOLEAN,
    TINYINT,
    SMALLINT,
    INT,
    BIGINT,
    FLOAT,
    DOUBLE,
    /** Days since 1970-01-01, in the proleptic Gregorian calendar. */
    DATE,
    /** Microseconds since the epoch. */
    TIMESTAMP,
    /** Microseconds since 1970-01-01 00:00 on a wall clock. */
    TIMESTAMP_NTZ,
    /** Nanoseconds since midnight. */
    TIME,
    /** Months. */
    YEAR_MONTH_INTERVAL,
    /** Microseconds. */
    DAY_TIME_INTERVAL,
    STRING,
    BINARY;

    @Override
    public Layout layout() {
      return this == STRING || this == BINARY ? Layout.BYTES : Layout.LONG;
    }

    @Override
    public String sql() {
      return name();
    }

    public boolean isInteger() {
      return this == TINYINT || this == SMALLINT || this == INT || this == BIGINT;
    }
  }

  /** The unscaled value: a long up to 18 digits, and 16 bytes above. */
  record Decimal(int precision, int scale) implements Type {
    public static final int MAX_LONG_DIGITS = 18;
    public static final int MAX_DIGITS = 38;

    @Override
    public Layout layout() {
      return precision <= MAX_LONG_DIGITS ? Layout.LONG : Layout.BYTES;
    }

    @Override
    public String sql() {
      return "DECIMAL(" + precision + "," + scale + ")";
    }
  }

  /** Named fields. Where the struct is NULL, so is each of its fields. */
  record Struct(List<Field> children) implements Type {
    public Struct {
      children = List.copyOf(children);
    }

    @Override
    public Layout layout() {
      return Layout.NESTED;
    }

    @Override
    public Type withChildren(List<Field> children) {
      return new Struct(children);
    }

    @Override
    public String sql() {
      return children.stream()
          .map(field -> field.name() + ": " + field.type().sql())
          .collect(Collectors.joining(", ", "STRUCT<", ">"));
    }

    private Object writeReplace() {
      return SerializedType.of(this);
    }
  }

  /** An array, or a map: that is an array whose element is a struct of a key and a value. */
  record Repeated(Field element, boolean map) implements Type {
    @Override
    public Layout layout() {
      return Layout.NESTED;
    }

    @Override
    public List<Field> children() {
      return List.of(element);
    }

    @Override
    public Type withChildren(List<Field> children) {
      return new Repeated(children.getFirst(), map);
    }

    @Override
    public String sql() {
      return map
          ? element.type().children().stream()
              .map(field -> field.type().sql())
              .collect(Collectors.joining(", ", "MAP<", ">"))
          : "ARRAY<" + element.type().sql() + ">";
    }

    private Object writeReplace() {
      return SerializedType.of(this);
    }
  }
}
