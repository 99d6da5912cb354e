package io.colstore.spark.write;

import io.colstore.spark.error.SparkErrors;
import java.util.Collections;
import java.util.HashSet;
import java.util.Set;
import java.util.TreeSet;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.plans.logical.AppendData;
import org.apache.spark.sql.connector.catalog.SupportsWrite;
import org.apache.spark.sql.connector.catalog.TableCapability;
import org.apache.spark.sql.connector.write.LogicalWriteInfo;
import org.apache.spark.sql.connector.write.Write;
import org.apache.spark.sql.connector.write.WriteBuilder;
import org.apache.spark.sql.execution.datasources.v2.DataSourceV2Relation;
import org.apache.spark.sql.internal.SQLConf;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import scala.Option;

/**
 * Writes a DataFrame to a destination through Spark's V2 write, which matches the columns by name,
 * casts them and checks their lengths. The save modes reach a source only through its V1
 * interfaces, and those hand over here.
 */
public final class DataFrameWrite {
  private DataFrameWrite() {}

  public static void run(Destination destination, Dataset<Row> data) {
    var source = (org.apache.spark.sql.classic.Dataset<Row>) data;
    Target target = new Target(destination, destination.schema());
    refuseMissingColumns(target, source.schema());
    DataSourceV2Relation relation =
        DataSourceV2Relation.create(target, Option.empty(), Option.empty());
    AppendData append =
        AppendData.byName(
            relation, source.logicalPlan(), scala.collection.immutable.Map$.MODULE$.empty(), false);
    // A Dataset runs a command as soon as it is made.
    org.apache.spark.sql.classic.Dataset.ofRows(source.sparkSession(), append);
  }

  /** Spark would fill them with NULL, which hides a write of the wrong DataFrame. */
  private static void refuseMissingColumns(Target target, StructType given) {
    Set<String> names =
        SQLConf.get().caseSensitiveAnalysis()
            ? new HashSet<>()
            : new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
    Collections.addAll(names, given.fieldNames());
    for (StructField column : target.schema().fields()) {
      if (!names.contains(column.name()) && column.getCurrentDefaultValue().isEmpty()) {
        throw SparkErrors.missingColumn(target.name(), column.name());
      }
    }
  }

  /** The table as it will be after the write, which may be the one that creates it. */
  @SuppressWarnings("deprecation") // Spark derives the columns from schema().
  private record Target(Destination destination, StructType schema) implements SupportsWrite {
    @Override
    public String name() {
      return destination.storage().location();
    }

    @Override
    public Set<TableCapability> capabilities() {
      return Set.of(TableCapability.BATCH_WRITE);
    }

    @Override
    public WriteBuilder newWriteBuilder(LogicalWriteInfo info) {
      return new WriteBuilder() {
        @Override
        public Write build() {
          return new ColstoreWrite(destination);
        }
      };
    }

    @Override
    public String toString() {
      return name();
    }
  }
}
