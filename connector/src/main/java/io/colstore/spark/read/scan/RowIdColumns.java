package io.colstore.spark.read.scan;

import io.colstore.spark.convert.type.ColumnProjection;
import io.colstore.spark.convert.type.SparkTypes;
import io.colstore.store.data.type.Field;
import io.colstore.store.read.scan.RowIds;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.spark.sql.catalyst.expressions.Alias;
import org.apache.spark.sql.catalyst.expressions.MonotonicallyIncreasingID;
import org.apache.spark.sql.catalyst.plans.logical.MergeRows;
import org.apache.spark.sql.connector.catalog.MetadataColumn;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/**
 * The metadata columns {@code _segment} and {@code _position}, which say where a row lies. A
 * table's own column of the same name wins, and Spark may then ask for these under another name.
 */
public final class RowIdColumns {
  /** Where Spark keeps the declared name of a metadata column. */
  private static final String DECLARED_NAME = "__metadata_col";

  private static final List<Field> FIELDS = List.of(RowIds.SOURCE, RowIds.POSITION);

  private record Column(String name, DataType dataType, boolean isNullable)
      implements MetadataColumn {}

  private RowIdColumns() {}

  /** For a table to declare: the segment, then the position. */
  public static MetadataColumn[] columns() {
    return FIELDS.stream()
        .map(field -> new Column(field.name(), SparkTypes.of(field), false))
        .toArray(MetadataColumn[]::new);
  }

  /** Whether a column is the number that a MERGE gives each row of its target. */
  public static boolean isRowNumber(Object column) {
    return column instanceof Alias alias
        && alias.child() instanceof MonotonicallyIncreasingID
        && alias.name().equals(MergeRows.ROW_ID());
  }

  /** The fields to scan for the wanted columns, each of which is stored or is one of these. */
  static List<Field> resolve(List<Field> stored, StructType wanted) {
    Set<String> names = stored.stream().map(Field::name).collect(Collectors.toSet());
    List<Field> fields = new ArrayList<>(stored);
    for (StructField column : wanted.fields()) {
      if (!names.contains(column.name())) {
        String declared =
            column.metadata().contains(DECLARED_NAME)
                ? column.metadata().getString(DECLARED_NAME)
                : column.name();
        FIELDS.stream()
            .filter(field -> field.name().equals(declared))
            .forEach(field -> fields.add(field.withName(column.name())));
      }
    }
    return ColumnProjection.prune(fields, wanted);
  }
}
