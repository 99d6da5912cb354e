package io.colstore.spark.read.scan;

import io.colstore.engine.logical.Relation;
import io.colstore.spark.convert.expression.ExpressionTranslator;
import io.colstore.spark.convert.type.SparkTypes;
import io.colstore.spark.session.SessionSettings;
import io.colstore.store.data.predicate.Predicate;
import io.colstore.store.data.type.Field;
import io.colstore.store.data.type.Scalars;
import io.colstore.store.data.type.Schema;
import io.colstore.store.format.definition.TableDefinition;
import io.colstore.store.format.log.LiveSegment;
import io.colstore.store.format.log.Snapshot;
import io.colstore.store.io.Storage;
import io.colstore.store.maintenance.merge.SortedRuns;
import io.colstore.store.read.scan.ScanPlan;
import io.colstore.store.table.Table;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import org.apache.spark.sql.connector.expressions.Expression;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/** Some columns of the rows of one snapshot that meet a predicate. Equal reads give equal rows. */
public final class TableRead {
  private static final int MAX_FILTER_TEXT = 1000;

  private final Storage storage;
  private final Snapshot snapshot;
  private final StructType schema;
  private final Predicate predicate;
  private final List<? extends Expression> filters;
  private final SessionSettings settings;
  private final List<Field> columns;
  private final @Nullable List<LiveSegment> run;
  private final ScanPlan plan;
  private final List<Object> identity;
  private final int hash;

  /** The filters are what the predicate was made from. */
  TableRead(
      Storage storage,
      Snapshot snapshot,
      StructType schema,
      Predicate predicate,
      List<? extends Expression> filters,
      SessionSettings settings) {
    this.storage = storage;
    this.snapshot = snapshot;
    this.schema = schema;
    this.predicate = predicate;
    this.filters = filters;
    this.settings = settings;
    TableDefinition definition = snapshot.definition();
    columns = RowIdColumns.resolve(definition.schema().columns(), schema);
    ScanPlan unordered = ScanPlan.of(snapshot, predicate);
    run =
        definition.sortKey().isEmpty() || snapshot.delta().liveRows() > 0
            ? null
            : new SortedRuns(unordered.segments(), definition.sortKey()).inOrder();
    plan =
        run == null || run.equals(unordered.segments())
            ? unordered
            : ScanPlan.of(snapshot, predicate, run);
    identity = List.of(storage.location(), definition.id(), snapshot.version(), predicate, schema);
    hash = identity.hashCode();
  }

  Storage storage() {
    return storage;
  }

  Snapshot snapshot() {
    return snapshot;
  }

  public List<Field> columns() {
    return columns;
  }

  Predicate predicate() {
    return predicate;
  }

  SessionSettings settings() {
    return settings;
  }

  /** These leaves of the rows, for a query. */
  public Relation.Scan relation(List<Field> leaves) {
    String location = storage.location();
    String name = location.substring(location.lastIndexOf('/') + 1);
    return new Relation.Scan(name, storage, snapshot, leaves, withoutIdleTests());
  }

  /**
   * Spark adds a test for NULL to the keys of a join. Where no row fails it, it would only hide
   * that two uses of a view are the same.
   */
  private Predicate withoutIdleTests() {
    return Predicate.and(predicate.conjuncts().stream().filter(part -> !isIdle(part)).toList());
  }

  private boolean isIdle(Predicate test) {
    Schema fields = snapshot.definition().schema();
    return test instanceof Predicate.Null(int field, boolean isNull)
        && !isNull
        && snapshot.delta().liveRows() == 0
        && snapshot
            .segments()
            .looseOrIn(part -> part.mayMatch(fields, new Predicate.Null(field, true)))
            .allMatch(each -> each.info().statistics(fields, field).nulls() == 0);
  }

  /** Whether the table has moved on from the snapshot. */
  boolean isOutdated() {
    Snapshot latest = Table.at(storage).latest();
    return latest.version() != snapshot.version()
        || !latest.definition().id().equals(snapshot.definition().id());
  }

  StructType schema() {
    return schema;
  }

  public ScanPlan plan() {
    return plan;
  }

  /** The plan for a predicate that implies this one, with the segments in the same order. */
  ScanPlan plan(Predicate narrower) {
    return ScanPlan.of(snapshot, narrower, plan.segments());
  }

  /** The columns of the sort key by which Spark, too, finds the rows of each task ordered. */
  List<Field> order() {
    List<Field> order = new ArrayList<>();
    for (Field key : run == null ? List.<Field>of() : snapshot.definition().sortKey()) {
      if (!key.isComparable()
          || ExpressionTranslator.type(SparkTypes.of(key)) == null
          || !columns.contains(key)) {
        break;
      }
      order.add(key);
      // The store puts -0.0 before 0.0. To Spark they tie, and the next column would decide.
      if (Scalars.isFloating(key.type())) {
        break;
      }
    }
    return order;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof TableRead that && identity.equals(that.identity);
  }

  @Override
  public int hashCode() {
    return hash;
  }

  @Override
  public String toString() {
    String text = filters.stream().map(Expression::describe).collect(Collectors.joining(", "));
    return "%s version=%s filters=[%s] columns=%s"
        .formatted(
            storage.location(),
            snapshot.version(),
            text.length() > MAX_FILTER_TEXT ? text.substring(0, MAX_FILTER_TEXT) + "..." : text,
            schema.simpleString());
  }
}
