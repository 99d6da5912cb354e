package io.colstore.spark.read.scan;

import io.colstore.spark.convert.ScalaSeqs;
import io.colstore.spark.convert.filter.FilterTranslator;
import io.colstore.spark.session.SessionSettings;
import io.colstore.spark.shim.TypeInternals;
import io.colstore.spark.shim.V2Expressions;
import io.colstore.store.data.predicate.SqlFilter;
import io.colstore.store.format.log.Snapshot;
import io.colstore.store.io.Storage;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.spark.sql.classic.SparkSession;
import org.apache.spark.sql.connector.expressions.Expression;
import org.apache.spark.sql.connector.expressions.Literal;
import org.apache.spark.sql.connector.expressions.filter.Predicate;
import org.apache.spark.sql.connector.read.Scan;
import org.apache.spark.sql.connector.read.SupportsPushDownLimit;
import org.apache.spark.sql.connector.read.SupportsPushDownRequiredColumns;
import org.apache.spark.sql.internal.SQLConf;
import org.apache.spark.sql.internal.connector.SupportsPushDownCatalystFilters;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.util.CaseInsensitiveStringMap;
import org.jspecify.annotations.Nullable;
import scala.collection.immutable.Seq;

/** Takes from Spark what it offers a scan of one snapshot: filters, columns and a limit. */
public final class ColstoreScanBuilder
    implements SupportsPushDownCatalystFilters,
        SupportsPushDownRequiredColumns,
        SupportsPushDownLimit {
  private final Storage storage;
  private final Snapshot snapshot;
  private final SessionSettings settings = SessionSettings.current();
  private final List<Predicate> pushed = new ArrayList<>();
  private final List<SqlFilter> filters = new ArrayList<>();
  private final CaseInsensitiveStringMap options;
  private StructType schema;
  private boolean forChange;
  private boolean byPartition = SQLConf.get().v2BucketingEnabled();
  private long limit = Long.MAX_VALUE;

  /** The snapshot must have all of the schema's columns. */
  public ColstoreScanBuilder(
      Storage storage, Snapshot snapshot, StructType schema, CaseInsensitiveStringMap options) {
    this.options = options;
    this.storage = storage;
    this.snapshot = snapshot;
    this.schema = schema;
    settings.limitMemory();
  }

  /** The scan of a DELETE, UPDATE or MERGE. It reads exactly this snapshot, whenever it runs. */
  public static ColstoreScanBuilder forChange(
      Storage storage, Snapshot snapshot, StructType schema) {
    ColstoreScanBuilder builder =
        new ColstoreScanBuilder(storage, snapshot, schema, CaseInsensitiveStringMap.empty());
    builder.forChange = true;
    return builder.ignoringPartitions();
  }

  /** Makes the scan's tasks with no regard to partitions, and tells Spark of none. */
  public ColstoreScanBuilder ignoringPartitions() {
    byPartition = false;
    return this;
  }

  /** It takes Catalyst's filters, since Spark fails as it makes predicates of some valid ones. */
  @Override
  public Seq<org.apache.spark.sql.catalyst.expressions.Expression> pushFilters(
      Seq<org.apache.spark.sql.catalyst.expressions.Expression> conditions) {
    FilterTranslator translator = new FilterTranslator(snapshot.definition().schema());
    var left = ScalaSeqs.<org.apache.spark.sql.catalyst.expressions.Expression>list(conditions);
    if (settings.pushdown() != SessionSettings.Pushdown.NONE) {
      left.removeIf(condition -> push(V2Expressions.predicate(condition), translator));
    }
    return ScalaSeqs.seq(left);
  }

  private boolean push(@Nullable Predicate predicate, FilterTranslator translator) {
    SqlFilter filter = predicate == null ? null : translator.translate(predicate);
    if (predicate != null && filter != null) {
      pushed.add((Predicate) printable(predicate));
      filters.add(filter);
    }
    return filter != null;
  }

  /** Spark logs what was pushed, and fails to print a NULL of the binary type. */
  private static Expression printable(Expression expression) {
    return switch (expression) {
      case Literal<?> literal ->
          literal.value() == null ? V2Expressions.literal(null, DataTypes.NullType) : literal;
      case Predicate predicate ->
          new Predicate(
              predicate.name(),
              Arrays.stream(predicate.children())
                  .map(ColstoreScanBuilder::printable)
                  .toArray(Expression[]::new));
      default -> expression;
    };
  }

  @Override
  public Predicate[] pushedFilters() {
    return pushed.toArray(Predicate[]::new);
  }

  @Override
  public void pruneColumns(StructType required) {
    if (settings.pushdown() != SessionSettings.Pushdown.NONE) {
      schema = required;
      return;
    }
    for (StructField column : required.fields()) {
      if (TypeInternals.field(schema, column.name()) == null) {
        schema = schema.add(column);
      }
    }
  }

  /** With the extension, its strategy takes the limit later, when it can see the whole plan. */
  @Override
  public boolean pushLimit(int count) {
    if (forChange
        || settings.pushdown() != SessionSettings.Pushdown.ALL
        || SessionRules.isExtended(SparkSession.active())) {
      return false;
    }
    limit = count;
    return true;
  }

  /** Spark keeps its own limit, so the scan is free to return more rows. */
  @Override
  public boolean isPartiallyPushed() {
    return true;
  }

  @Override
  public Scan build() {
    SessionRules.install(SparkSession.active());
    TableRead read =
        new TableRead(
            storage,
            snapshot,
            schema,
            SqlFilter.and(filters).whenTrue(),
            List.copyOf(pushed),
            settings);
    return new ColstoreScan(read, limit, forChange, byPartition, options);
  }
}
