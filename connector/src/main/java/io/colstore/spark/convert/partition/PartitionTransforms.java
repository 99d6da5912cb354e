package io.colstore.spark.convert.partition;

import io.colstore.spark.convert.vector.ColumnarBatches;
import io.colstore.spark.shim.V2Expressions;
import io.colstore.store.data.type.Field;
import io.colstore.store.data.type.Schema;
import io.colstore.store.data.type.Value;
import io.colstore.store.data.vector.StructVector;
import io.colstore.store.error.ColstoreException;
import io.colstore.store.format.definition.Partitioner;
import io.colstore.store.format.definition.TableDefinition;
import java.util.List;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.connector.expressions.Literal;
import org.apache.spark.sql.connector.expressions.NamedReference;
import org.apache.spark.sql.connector.expressions.Transform;

/** Translates {@code PARTITIONED BY} in both directions. */
public final class PartitionTransforms {
  private PartitionTransforms() {}

  public static List<Partitioner> toStore(List<Transform> transforms, Schema schema) {
    return transforms.stream().map(transform -> toStore(transform, schema)).distinct().toList();
  }

  private static Partitioner toStore(Transform transform, Schema schema) {
    Partitioner.Kind kind =
        switch (transform.name()) {
          case "identity" -> Partitioner.Kind.IDENTITY;
          case "bucket" -> Partitioner.Kind.BUCKET;
          case "days" -> Partitioner.Kind.DAYS;
          default -> null;
        };
    if (kind == null || transform.references().length != 1) {
      throw new ColstoreException(
          "A table cannot be partitioned by "
              + transform.describe()
              + ". Use a column, bucket(n, column) or days(column).");
    }
    Field column =
        schema.column(String.join(".", transform.references()[0].fieldNames()), "the partitioning");
    int buckets =
        transform.arguments()[0] instanceof Literal<?> count
            ? ((Number) count.value()).intValue()
            : 0;
    return new Partitioner(kind, column.id(), buckets);
  }

  public static Transform[] toSpark(TableDefinition definition) {
    return definition.keys().partitions().stream()
        .map(
            partitioner -> {
              NamedReference column =
                  V2Expressions.column(definition.schema().field(partitioner.field()).name());
              return switch (partitioner.kind()) {
                case IDENTITY -> V2Expressions.identity(column);
                case DAYS -> V2Expressions.days(column);
                case BUCKET -> V2Expressions.bucket(partitioner.buckets(), column);
              };
            })
        .toArray(Transform[]::new);
  }

  /** A partition as the row of its transforms' values. */
  public static InternalRow key(TableDefinition definition, Value.Items partition) {
    List<Field> fields =
        definition.keys().partitions().stream()
            .map(
                partitioner -> {
                  Field column = definition.schema().field(partitioner.field());
                  return partitioner.kind() == Partitioner.Kind.IDENTITY
                      ? column
                      : Field.of(column.name(), partitioner.resultType(column.type()));
                })
            .toList();
    StructVector row = new StructVector(fields);
    row.append(partition);
    return new ColumnarBatches(fields).view(row).getRow(0).copy();
  }
}
