package io.colstore.spark;

import java.util.Map;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SQLContext;
import org.apache.spark.sql.SaveMode;
import org.apache.spark.sql.connector.catalog.Table;
import org.apache.spark.sql.connector.catalog.TableProvider;
import org.apache.spark.sql.connector.expressions.Transform;
import org.apache.spark.sql.execution.streaming.Sink;
import org.apache.spark.sql.sources.BaseRelation;
import org.apache.spark.sql.sources.CreatableRelationProvider;
import org.apache.spark.sql.sources.DataSourceRegister;
import org.apache.spark.sql.sources.RelationProvider;
import org.apache.spark.sql.sources.StreamSinkProvider;
import org.apache.spark.sql.streaming.OutputMode;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.util.CaseInsensitiveStringMap;
import org.jspecify.annotations.Nullable;

/**
 * The data source {@code colstore}. Spark instantiates every registered source to look up any of
 * them, so nothing here may fail before colstore is really used.
 */
public final class ColstoreSource
    implements DataSourceRegister,
        TableProvider,
        RelationProvider,
        CreatableRelationProvider,
        StreamSinkProvider {
  private @Nullable TableProvider tables;

  /** For Spark's service loader. */
  public ColstoreSource() {
    if (Requirements.areMet()) {
      Requirements.instantiate("io.colstore.spark.command.SourceHook", Runnable.class).run();
    }
  }

  @Override
  public String shortName() {
    return "colstore";
  }

  @Override
  public boolean supportsExternalMetadata() {
    return true;
  }

  /** Lets every type through to the write, which knows what it can store. */
  @Override
  public boolean supportsDataType(DataType type) {
    return true;
  }

  @Override
  public StructType inferSchema(CaseInsensitiveStringMap options) {
    return tables().inferSchema(options);
  }

  @Override
  public Table getTable(StructType schema, Transform[] partitioning, Map<String, String> options) {
    return tables().getTable(schema, partitioning, options);
  }

  /** Spark asks for this only if another catalog has kept it from asking for the table. */
  @Override
  public BaseRelation createRelation(
      SQLContext context, scala.collection.immutable.Map<String, String> options) {
    return Requirements.instantiate(
            "io.colstore.spark.catalog.source.TableSource", RelationProvider.class)
        .createRelation(context, options);
  }

  @Override
  public BaseRelation createRelation(
      SQLContext context,
      SaveMode mode,
      scala.collection.immutable.Map<String, String> options,
      Dataset<Row> data) {
    return Requirements.instantiate(
            "io.colstore.spark.catalog.source.PathSaver", CreatableRelationProvider.class)
        .createRelation(context, mode, options, data);
  }

  @Override
  public Sink createSink(
      SQLContext context,
      scala.collection.immutable.Map<String, String> options,
      scala.collection.immutable.Seq<String> partitionBy,
      OutputMode mode) {
    return Requirements.instantiate(
            "io.colstore.spark.catalog.source.PathSinks", StreamSinkProvider.class)
        .createSink(context, options, partitionBy, mode);
  }

  private synchronized TableProvider tables() {
    if (tables == null) {
      tables =
          Requirements.instantiate(
              "io.colstore.spark.catalog.source.TableSource", TableProvider.class);
    }
    return tables;
  }
}
