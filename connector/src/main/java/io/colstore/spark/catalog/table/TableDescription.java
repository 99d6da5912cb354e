package io.colstore.spark.catalog.table;

import io.colstore.spark.convert.partition.PartitionTransforms;
import io.colstore.spark.convert.type.ColumnProjection;
import io.colstore.spark.convert.type.SparkTypes;
import io.colstore.spark.shim.V2Expressions;
import io.colstore.store.error.ColstoreException;
import io.colstore.store.format.definition.TableDefinition;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.connector.expressions.ClusterByTransform;
import org.apache.spark.sql.connector.expressions.NamedReference;
import org.apache.spark.sql.connector.expressions.Transform;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import scala.jdk.javaapi.CollectionConverters;

/**
 * What Spark was told of a table.
 *
 * @param definition what the store had then; null if the table was absent or had other columns
 */
public record TableDescription(
    StructType schema, @Nullable TableDefinition definition, Map<String, String> properties) {
  public static TableDescription of(TableDefinition definition) {
    return new TableDescription(schemaOf(definition), definition, definition.properties());
  }

  /** Columns that a user or a catalog declared, and that the store may not have. */
  public static TableDescription declared(StructType schema) {
    return new TableDescription(schema, null, Map.of());
  }

  private static StructType schemaOf(TableDefinition definition) {
    return SparkTypes.struct(definition.schema().columns());
  }

  /** Whether the other columns have the same names and types. */
  public boolean hasColumns(StructType other) {
    return DataType.equalsIgnoreNullability(schema, other);
  }

  /** Spark takes a table to be either partitioned or clustered. The sort key is a property too. */
  Transform[] layout() {
    if (definition != null && !definition.keys().partitions().isEmpty()) {
      return PartitionTransforms.toSpark(definition);
    }
    if (definition == null || definition.sortKey().isEmpty()) {
      return new Transform[0];
    }
    List<NamedReference> columns =
        definition.sortKey().stream().map(field -> V2Expressions.column(field.name())).toList();
    return new Transform[] {new ClusterByTransform(CollectionConverters.asScala(columns).toSeq())};
  }

  /** Differs between a table and one that was made again in its place. */
  Object identity() {
    return definition == null ? schema : List.of(definition.id(), definition.schema());
  }

  void checkReadable(TableDefinition current, String table) {
    if (!isCurrent(current)) {
      StructField unreadable = ColumnProjection.firstUnreadable(schemaOf(current), schema);
      if (unreadable != null) {
        throw mismatch(table, current, "the column " + unreadable.toDDL());
      }
    }
  }

  void checkWritable(TableDefinition current, String table) {
    if (!isCurrent(current) && !hasColumns(schemaOf(current))) {
      throw mismatch(table, current, schema.toDDL());
    }
  }

  private boolean isCurrent(TableDefinition current) {
    return definition != null && definition.schema().equals(current.schema());
  }

  private ColstoreException mismatch(String table, TableDefinition current, String expected) {
    return new ColstoreException(
        "The schema of table %s is (%s), but the statement expects %s. %s"
            .formatted(
                table,
                schemaOf(current).toDDL(),
                expected,
                definition != null
                    ? "The schema has changed since the DataFrame was made: load the table again."
                    : "Read it with no schema of your own."));
  }
}
