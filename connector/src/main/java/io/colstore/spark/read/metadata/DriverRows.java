package io.colstore.spark.read.metadata;

import java.util.Arrays;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.apache.spark.sql.connector.read.LocalScan;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.unsafe.types.UTF8String;
import org.jspecify.annotations.Nullable;

/** Rows that the driver has at hand. */
public record DriverRows(StructType readSchema, InternalRow[] rows) implements LocalScan {
  /** A listing of rows whose columns are given as SQL. */
  public static DriverRows of(String columns, Stream<InternalRow> rows) {
    return new DriverRows(StructType.fromDDL(columns), rows.toArray(InternalRow[]::new));
  }

  /** A row of strings, and of values in Spark's internal form. */
  public static InternalRow row(@Nullable Object... cells) {
    return new GenericInternalRow(
        Arrays.stream(cells)
            .map(cell -> cell instanceof String text ? UTF8String.fromString(text) : cell)
            .toArray());
  }
}
