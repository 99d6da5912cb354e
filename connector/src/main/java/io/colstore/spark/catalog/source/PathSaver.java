package io.colstore.spark.catalog.source;

import io.colstore.spark.catalog.table.DataFrameWriterOptions;
import io.colstore.spark.convert.SparkErrors;
import io.colstore.spark.session.StorageLocations;
import io.colstore.spark.shim.V2Expressions;
import io.colstore.spark.shim.WriterCall;
import io.colstore.spark.write.DataFrameWrite;
import io.colstore.spark.write.WriteOptions;
import io.colstore.spark.write.WritePlan;
import io.colstore.spark.write.WritePlanner;
import io.colstore.store.error.ConflictException;
import io.colstore.store.format.log.Snapshot;
import io.colstore.store.io.Storage;
import io.colstore.store.table.Table;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SQLContext;
import org.apache.spark.sql.SaveMode;
import org.apache.spark.sql.catalyst.util.CaseInsensitiveMap;
import org.apache.spark.sql.connector.expressions.ClusterByTransform;
import org.apache.spark.sql.connector.expressions.Expressions;
import org.apache.spark.sql.connector.expressions.NamedReference;
import org.apache.spark.sql.connector.expressions.Transform;
import org.apache.spark.sql.execution.datasources.DataSourceUtils;
import org.apache.spark.sql.sources.BaseRelation;
import org.apache.spark.sql.sources.CreatableRelationProvider;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.util.CaseInsensitiveStringMap;
import org.jspecify.annotations.Nullable;
import scala.jdk.javaapi.CollectionConverters;

/** Carries out {@code df.write.save(path)} in each save mode. */
public final class PathSaver implements CreatableRelationProvider {
  /** For the entry class, which loads this one by name. */
  public PathSaver() {}

  @Override
  public BaseRelation createRelation(
      SQLContext context,
      SaveMode mode,
      scala.collection.immutable.Map<String, String> parameters,
      Dataset<Row> data) {
    var given = new CaseInsensitiveStringMap(asGiven(parameters));
    WritePlan writePlan =
        writePlan(
            mode, given, DataFrameWriterOptions.of(given, WriterCall.Kind.SAVE), data.schema());
    try {
      if (writePlan != null) {
        DataFrameWrite.run(writePlan, data);
      }
    } catch (ConflictException createdMeanwhile) {
      if (mode != SaveMode.Ignore) {
        throw createdMeanwhile;
      }
    }
    return new Saved(context, data.schema());
  }

  /** Spark hands a V1 source its options in lower case, but Hadoop's keys depend on theirs. */
  static Map<String, String> asGiven(scala.collection.immutable.Map<String, String> parameters) {
    return CollectionConverters.asJava(
        parameters instanceof CaseInsensitiveMap<String> folded
            ? folded.originalMap()
            : parameters);
  }

  /** Null if there is nothing to do. */
  static @Nullable WritePlan writePlan(
      SaveMode mode, CaseInsensitiveStringMap given, WriteOptions options, StructType schema) {
    Storage storage = StorageLocations.of(given);
    WritePlanner table = new WritePlanner(storage, options.with(layout(given)));
    Snapshot base = Table.at(storage).find();
    if (base == null) {
      return table.create(schema, mode);
    }
    return switch (mode) {
      case ErrorIfExists -> throw SparkErrors.pathExists(storage.location());
      case Ignore -> null;
      case Append -> table.append(base, schema, true);
      case Overwrite -> table.saveOver(base, schema);
    };
  }

  /** Spark passes partitionBy and clusterBy to a V1 source as options. */
  private static Transform[] layout(CaseInsensitiveStringMap options) {
    List<Transform> layout = new ArrayList<>();
    for (NamedReference column : columns(options, DataSourceUtils.PARTITIONING_COLUMNS_KEY())) {
      layout.add(V2Expressions.identity(column));
    }
    List<NamedReference> clustering = columns(options, DataSourceUtils.CLUSTERING_COLUMNS_KEY());
    if (!clustering.isEmpty()) {
      layout.add(new ClusterByTransform(CollectionConverters.asScala(clustering).toSeq()));
    }
    return layout.toArray(Transform[]::new);
  }

  private static List<NamedReference> columns(CaseInsensitiveStringMap options, String key) {
    String encoded = options.get(key);
    if (encoded == null) {
      return List.of();
    }
    return CollectionConverters.asJava(DataSourceUtils.decodePartitioningColumns(encoded)).stream()
        .map(Expressions::column)
        .toList();
  }

  /** The interface asks for a relation, which Spark never reads. */
  private static final class Saved extends BaseRelation {
    private final SQLContext context;
    private final StructType schema;

    Saved(SQLContext context, StructType schema) {
      this.context = context;
      this.schema = schema;
    }

    @Override
    public SQLContext sqlContext() {
      return context;
    }

    @Override
    public StructType schema() {
      return schema;
    }
  }
}
