package io.colstore.spark.extension;

import io.colstore.spark.table.SparkTable;
import io.colstore.spark.write.Destination;
import io.colstore.spark.write.WriteOptions;
import io.colstore.spark.write.WriteTarget;
import io.colstore.store.table.Table;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.analysis.EliminateSubqueryAliases;
import org.apache.spark.sql.catalyst.plans.logical.AppendData;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.OverwriteByExpression;
import org.apache.spark.sql.catalyst.plans.logical.OverwritePartitionsDynamic;
import org.apache.spark.sql.catalyst.plans.logical.V2WriteCommand;
import org.apache.spark.sql.catalyst.rules.Rule;
import org.apache.spark.sql.execution.datasources.v2.DataSourceV2Relation;
import org.apache.spark.sql.util.CaseInsensitiveStringMap;
import scala.jdk.javaapi.CollectionConverters;

/**
 * Carries out {@code mergeSchema} and {@code overwriteSchema} for a DataFrame that is written to a
 * named table. Spark matches the columns before a table gets to see the options, so this rule runs
 * ahead of that, and has the write aim at the table as it will be.
 */
final class SchemaOptions extends Rule<LogicalPlan> {
  private final SparkSession session;

  SchemaOptions(SparkSession session) {
    this.session = session;
  }

  @Override
  public LogicalPlan apply(LogicalPlan plan) {
    return switch (plan) {
      case AppendData write -> retarget(write, write.writeOptions(), false);
      case OverwritePartitionsDynamic write -> retarget(write, write.writeOptions(), true);
      case OverwriteByExpression write ->
          retarget(
              write,
              write.writeOptions(),
              write
                  .deleteExpr()
                  .equals(org.apache.spark.sql.catalyst.expressions.Literal.TrueLiteral()));
      default -> plan;
    };
  }

  private <W extends LogicalPlan & V2WriteCommand> LogicalPlan retarget(
      W write, scala.collection.immutable.Map<String, String> given, boolean replacesAll) {
    var options = new CaseInsensitiveStringMap(CollectionConverters.asJava(given));
    if (!WriteOptions.mentionsSchema(options)
        || !(resolve((LogicalPlan) write.table()) instanceof DataSourceV2Relation relation)
        || !(relation.table() instanceof SparkTable table)) {
      return write;
    }
    LogicalPlan query = resolve(write.query());
    if (!query.resolved()) {
      // Spark goes on to report why.
      return write;
    }
    Destination destination =
        Destination.into(
            table.storage(),
            Table.at(table.storage()).latest(),
            replacesAll,
            WriteOptions.of(options),
            query.schema(),
            write.isByName());
    return (LogicalPlan)
        write.withNewTable(
            DataSourceV2Relation.create(
                new WriteTarget(destination), relation.catalog(), relation.identifier()));
  }

  private LogicalPlan resolve(LogicalPlan plan) {
    return plan.resolved()
        ? plan
        : EliminateSubqueryAliases.apply(session.sessionState().analyzer().execute(plan));
  }
}
