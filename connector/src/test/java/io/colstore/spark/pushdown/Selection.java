package io.colstore.spark.pushdown;

import java.util.List;

/**
 * A part of a random query, whose rows are fully determined.
 *
 * @param sql what can follow FROM: a name, or a query in parentheses
 * @param most it has no more rows than this
 * @param depth how many operators are nested in it
 */
record Selection(String sql, List<Column> columns, long most, int depth) {
  /** What can be done with a value without an overflow, and whatever the order of the rows. */
  enum Kind {
    /** An integer that can be added. */
    SMALL,
    /** Any BIGINT. */
    LARGE,
    /** A double that adds exactly. */
    DOUBLE,
    /** Any double. */
    RATIO,
    DECIMAL,
    STRING,
    DATE,
    BOOLEAN
  }

  /** A column or an expression. If it is unique, no two rows have the same value. */
  record Column(String sql, Kind kind, boolean unique) {
    Column(String sql, Kind kind) {
      this(sql, kind, false);
    }
  }
}
