package io.colstore.spark.write;

import io.colstore.spark.error.SparkErrors;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.BindReferences;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.NamedExpression;
import org.apache.spark.sql.catalyst.expressions.package$;
import org.apache.spark.sql.catalyst.plans.logical.AppendData;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.Project;
import org.apache.spark.sql.execution.CommandExecutionMode;
import org.apache.spark.sql.execution.datasources.v2.DataSourceV2Relation;
import org.apache.spark.sql.internal.SQLConf;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import scala.Option;
import scala.jdk.javaapi.CollectionConverters;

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
    // A Dataset runs a command as soon as it is made.
    org.apache.spark.sql.classic.Dataset.ofRows(
        source.sparkSession(), append(destination, source, mayLackColumns));
  }

  /** What such a write would compute from each row of a schema. */
  static List<Expression> projection(Destination destination, StructType schema) {
    var session = org.apache.spark.sql.classic.SparkSession.active();
    var source =
        session.internalCreateDataFrame(
            session
                .sparkContext()
                .emptyRDD(scala.reflect.ClassTag$.MODULE$.apply(InternalRow.class)),
            schema,
            false);
    var append =
        (AppendData)
            session
                .sessionState()
                .executePlan(append(destination, source, false), CommandExecutionMode.SKIP())
                .analyzed();
    LogicalPlan query = session.sessionState().optimizer().execute(append.query());
    var input = package$.MODULE$.AttributeSeq(source.logicalPlan().output());
    List<? extends NamedExpression> columns =
        query instanceof Project project
            ? CollectionConverters.asJava(project.projectList())
            : CollectionConverters.asJava(query.output());
    return columns.stream()
        .map(column -> BindReferences.bindReference((Expression) column, input, false))
        .toList();
  }

  private static AppendData append(
      Destination destination,
      org.apache.spark.sql.classic.Dataset<Row> source,
      boolean mayLackColumns) {
    WriteTarget target = new WriteTarget(destination);
    if (!mayLackColumns) {
      refuseMissingColumns(target, source.schema());
    }
    return AppendData.byName(
        DataSourceV2Relation.create(target, Option.empty(), Option.empty()),
        source.logicalPlan(),
        scala.collection.immutable.Map$.MODULE$.empty(),
        false);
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
