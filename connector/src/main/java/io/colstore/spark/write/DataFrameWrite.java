package io.colstore.spark.write;

import io.colstore.spark.shim.SessionInternals;
import io.colstore.spark.write.schema.MissingFields;
import java.util.ArrayList;
import java.util.List;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.BindReferences;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.package$;
import org.apache.spark.sql.catalyst.plans.logical.AppendData;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.Project;
import org.apache.spark.sql.classic.Dataset;
import org.apache.spark.sql.classic.SparkSession;
import org.apache.spark.sql.execution.CommandExecutionMode;
import org.apache.spark.sql.execution.datasources.v2.DataSourceV2Relation;
import org.apache.spark.sql.types.StructType;
import scala.Option;
import scala.jdk.javaapi.CollectionConverters;
import scala.reflect.ClassTag;

/**
 * Writes a DataFrame to the table of a plan through Spark's V2 write, which matches the columns by
 * name, casts them and checks their lengths. The save modes reach a source only through its V1
 * interfaces, and those hand over here.
 */
public final class DataFrameWrite {
  private DataFrameWrite() {}

  /** Columns and struct fields that the data lacks get their default, or NULL. */
  public static void run(WritePlan writePlan, org.apache.spark.sql.Dataset<Row> data) {
    if (!writePlan.hasLanded()) {
      runAnyway(writePlan, data);
    }
  }

  /** Runs the query even if the table has its batch already, and then commits nothing. */
  public static void runAnyway(WritePlan writePlan, org.apache.spark.sql.Dataset<Row> data) {
    var source = (Dataset<Row>) data;
    // A Dataset runs a command as soon as it is made.
    Dataset.ofRows(source.sparkSession(), append(writePlan, source));
  }

  /** The projections, one after the other, that such a write applies to each row of a schema. */
  static List<List<Expression>> projections(WritePlan writePlan, StructType schema) {
    SessionInternals session = SessionInternals.active();
    LogicalPlan append =
        session.execution(append(writePlan, empty(schema)), CommandExecutionMode.SKIP()).analyzed();
    List<List<Expression>> steps = new ArrayList<>();
    LogicalPlan query = session.optimizer().execute(((AppendData) append).query());
    for (; query instanceof Project project; query = project.child()) {
      var input = package$.MODULE$.AttributeSeq(project.child().output());
      steps.addFirst(
          CollectionConverters.asJava(project.projectList()).stream()
              .map(column -> BindReferences.bindReference((Expression) column, input, false))
              .toList());
    }
    return steps;
  }

  /** No rows, in a form that the optimizer cannot fold away. */
  static Dataset<Row> empty(StructType schema) {
    SparkSession session = SparkSession.active();
    return SessionInternals.of(session)
        .dataFrame(session.sparkContext().emptyRDD(ClassTag.apply(InternalRow.class)), schema);
  }

  private static AppendData append(WritePlan writePlan, Dataset<Row> source) {
    WriteTarget target = new WriteTarget(writePlan);
    return AppendData.byName(
        DataSourceV2Relation.create(target, Option.empty(), Option.empty()),
        MissingFields.fill(SessionInternals.planOf(source), target.schema()),
        scala.collection.immutable.Map$.MODULE$.empty(),
        false);
  }
}
