package io.colstore.spark.write;

import io.colstore.spark.error.SparkErrors;
import java.util.Collections;
import java.util.HashSet;
import java.util.Set;
import java.util.TreeSet;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.plans.logical.AppendData;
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

  /** With {@code mayLackColumns}, those that the data lacks are NULL. */
  public static void run(Destination destination, Dataset<Row> data, boolean mayLackColumns) {
    var source = (org.apache.spark.sql.classic.Dataset<Row>) data;
    WriteTarget target = new WriteTarget(destination);
    if (!mayLackColumns) {
      refuseMissingColumns(target, source.schema());
    }
    DataSourceV2Relation relation =
        DataSourceV2Relation.create(target, Option.empty(), Option.empty());
    AppendData append =
        AppendData.byName(
            relation, source.logicalPlan(), scala.collection.immutable.Map$.MODULE$.empty(), false);
    // A Dataset runs a command as soon as it is made.
    org.apache.spark.sql.classic.Dataset.ofRows(source.sparkSession(), append);
  }

  /** Spark would fill them with NULL, which hides a write of the wrong DataFrame. */
  private static void refuseMissingColumns(WriteTarget target, StructType given) {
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
}
