package io.colstore.spark.write;

import com.esotericsoftware.kryo.DefaultSerializer;
import com.esotericsoftware.kryo.serializers.JavaSerializer;
import io.colstore.spark.convert.type.SparkTypes;
import io.colstore.spark.read.scan.ColstoreScanBuilder;
import io.colstore.spark.read.scan.RowIdColumns;
import io.colstore.spark.shim.V2Expressions;
import io.colstore.store.data.predicate.Predicate;
import io.colstore.store.format.definition.TableDefinition;
import io.colstore.store.format.log.Snapshot;
import io.colstore.store.io.Storage;
import io.colstore.store.table.Transaction;
import io.colstore.store.write.commit.RowPositions;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import org.apache.spark.api.java.function.FlatMapFunction;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.plans.logical.Filter;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.classic.Dataset;
import org.apache.spark.sql.classic.SparkSession;
import org.apache.spark.sql.connector.catalog.MetadataColumn;
import org.apache.spark.sql.connector.catalog.SupportsMetadataColumns;
import org.apache.spark.sql.connector.catalog.SupportsRead;
import org.apache.spark.sql.connector.catalog.TableCapability;
import org.apache.spark.sql.connector.read.ScanBuilder;
import org.apache.spark.sql.execution.datasources.v2.DataSourceV2Relation;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.util.CaseInsensitiveStringMap;
import org.jspecify.annotations.Nullable;
import scala.Option;

/** Finds the rows of one version that meet a condition in SQL, over a definition's columns. */
public final class MatchingRows implements SupportsRead, SupportsMetadataColumns {
  private final Storage storage;
  private final Snapshot snapshot;
  private final StructType schema;
  private final SparkSession session = SparkSession.active();

  public MatchingRows(Storage storage, Snapshot version, TableDefinition definition) {
    this.storage = storage;
    snapshot = version.as(definition);
    schema = SparkTypes.struct(definition.schema().columns());
  }

  /** Whether the condition is false for some row. */
  public boolean anyBreaks(String condition) {
    return !rows().where(functions.not(functions.expr(condition))).isEmpty();
  }

  /** Deletes the rows that meet the condition. A job finds them, unless the store can. */
  Transaction delete(Transaction transaction, String condition) {
    Predicate exact = translate(condition);
    if (exact != null) {
      return transaction.deleteWhere(exact);
    }
    Dataset<Row> matching = rows().where(functions.expr(condition));
    var address =
        Arrays.stream(RowIdColumns.columns())
            .map(column -> matching.metadataColumn(column.name()))
            .toArray(org.apache.spark.sql.Column[]::new);
    matching
        .select(address)
        .queryExecution()
        .toRdd()
        .toJavaRDD()
        .mapPartitions(new Collector())
        .collect()
        .forEach(found -> transaction.delete(found.positions()));
    return transaction;
  }

  private @Nullable Predicate translate(String condition) {
    LogicalPlan plan =
        DataFrameWrite.empty(schema)
            .where(functions.expr(condition))
            .queryExecution()
            .optimizedPlan();
    if (!(plan instanceof Filter filter)) {
      return null;
    }
    var pushed = V2Expressions.predicate(filter.condition());
    return pushed == null
        ? null
        : StatementConditions.translate(snapshot.definition().schema(), pushed);
  }

  private Dataset<Row> rows() {
    return Dataset.ofRows(
        session, DataSourceV2Relation.create(this, Option.empty(), Option.empty()));
  }

  /** Kryo, if it is Spark's serializer, cannot write records itself. */
  @DefaultSerializer(JavaSerializer.class)
  record Found(RowPositions positions) implements Serializable {}

  private record Collector() implements FlatMapFunction<Iterator<InternalRow>, Found> {
    @Override
    public Iterator<Found> call(Iterator<InternalRow> addresses) {
      RowPositions found = new RowPositions();
      addresses.forEachRemaining(address -> found.add(address.getLong(0), address.getInt(1)));
      found.forEach((_, positions) -> positions.runOptimize());
      return List.of(new Found(found)).iterator();
    }
  }

  @Override
  public String name() {
    return storage.location();
  }

  @Override
  @SuppressWarnings("deprecation") // Spark derives the columns from it.
  public StructType schema() {
    return schema;
  }

  @Override
  public Set<TableCapability> capabilities() {
    return Set.of(TableCapability.BATCH_READ);
  }

  @Override
  public ScanBuilder newScanBuilder(CaseInsensitiveStringMap options) {
    return ColstoreScanBuilder.forChange(storage, snapshot, schema);
  }

  @Override
  public MetadataColumn[] metadataColumns() {
    return RowIdColumns.columns();
  }

  @Override
  public boolean canRenameConflictingMetadataColumns() {
    return true;
  }
}
