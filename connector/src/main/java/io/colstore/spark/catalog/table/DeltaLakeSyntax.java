package io.colstore.spark.catalog.table;

import io.colstore.spark.shim.OptionalClasses;
import io.colstore.spark.write.MatchingRows;
import io.colstore.store.error.ColstoreException;
import io.colstore.store.format.log.Snapshot;
import io.colstore.store.io.Storage;
import io.colstore.store.table.Table;
import java.util.Arrays;
import java.util.List;
import org.apache.spark.sql.connector.catalog.TableChange;
import org.apache.spark.sql.connector.catalog.constraints.Constraint;
import org.apache.spark.sql.connector.expressions.ClusterByTransform;
import org.apache.spark.sql.connector.expressions.NamedReference;
import org.apache.spark.sql.connector.expressions.Transform;
import scala.collection.Seq;
import scala.jdk.javaapi.CollectionConverters;

/**
 * Delta Lake's parser turns every {@code CLUSTER BY}, {@code ADD CONSTRAINT} and {@code DROP
 * CONSTRAINT} into classes of its own, whatever the table's format. This turns them into Spark's.
 */
public final class DeltaLakeSyntax {
  private static final String TRANSFORM = "temp_cluster_by";
  private static final String PACKAGE = "org.apache.spark.sql.delta.";

  private DeltaLakeSyntax() {}

  public static Transform[] toSpark(Transform[] layout) {
    return Arrays.stream(layout).map(DeltaLakeSyntax::toSpark).toArray(Transform[]::new);
  }

  private static Transform toSpark(Transform transform) {
    if (!transform.name().equals(TRANSFORM)) {
      return transform;
    }
    List<NamedReference> columns = List.of(transform.references());
    return new ClusterByTransform(CollectionConverters.asScala(columns).toSeq());
  }

  /** A change of the table in the storage. */
  public static TableChange toSpark(TableChange change, Storage storage) {

    return switch (change.getClass().getName()) {
      case PACKAGE + "skipping.clustering.temp.ClusterBy" ->
          TableChange.clusterBy(
              CollectionConverters.asJava((Seq<?>) OptionalClasses.field(change, 0)).stream()
                  .map(NamedReference.class::cast)
                  .toArray(NamedReference[]::new));
      case PACKAGE + "constraints.AddConstraint" ->
          check(
              storage,
              (String) OptionalClasses.field(change, 0),
              (String) OptionalClasses.field(change, 1));
      case PACKAGE + "constraints.DropConstraint" ->
          TableChange.dropConstraint(
              (String) OptionalClasses.field(change, 0),
              (Boolean) OptionalClasses.field(change, 1),
              false);
      default -> change;
    };
  }

  /** Spark tests the rows only for a constraint that its own parser has read. */
  private static TableChange check(Storage storage, String name, String sql) {
    Snapshot latest = Table.at(storage).latest();
    if (new MatchingRows(storage, latest, latest.definition()).anyBreaks(sql)) {
      throw new ColstoreException(
          "Cannot add the constraint `%s`, CHECK (%s): rows of %s violate it."
              .formatted(name, sql, storage.location()));
    }
    return TableChange.addConstraint(
        Constraint.check(name).predicateSql(sql).build(), Long.toString(latest.version()));
  }
}
