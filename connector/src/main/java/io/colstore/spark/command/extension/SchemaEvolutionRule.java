package io.colstore.spark.command.extension;

import io.colstore.spark.catalog.table.SparkTable;
import io.colstore.spark.catalog.table.StatementTable;
import io.colstore.spark.session.QuerySnapshots;
import io.colstore.spark.session.StatementOptions;
import io.colstore.spark.shim.ScalaCalls;
import io.colstore.spark.write.WriteOptions;
import io.colstore.spark.write.WritePlan;
import io.colstore.spark.write.WritePlanner;
import io.colstore.spark.write.WriteTarget;
import io.colstore.spark.write.schema.MissingFields;
import io.colstore.store.format.log.Snapshot;
import java.util.Map;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.analysis.EliminateSubqueryAliases;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.plans.logical.AppendData;
import org.apache.spark.sql.catalyst.plans.logical.InsertIntoStatement;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.MergeIntoTable;
import org.apache.spark.sql.catalyst.plans.logical.OverwriteByExpression;
import org.apache.spark.sql.catalyst.plans.logical.OverwritePartitionsDynamic;
import org.apache.spark.sql.catalyst.plans.logical.SubqueryAlias;
import org.apache.spark.sql.catalyst.plans.logical.V2WriteCommand;
import org.apache.spark.sql.catalyst.rules.Rule;
import org.apache.spark.sql.execution.datasources.v2.DataSourceV2Relation;
import org.apache.spark.sql.types.StructType;
import scala.jdk.javaapi.CollectionConverters;

/**
 * Prepares the writes whose columns differ from the table's. Spark matches the columns before a
 * table gets to see the options, and evolves a schema in a commit of its own, so this rule runs
 * ahead of both and has the write aim at the table as it will be.
 */
final class SchemaEvolutionRule extends Rule<LogicalPlan> {
  private final NameResolver names;

  SchemaEvolutionRule(SparkSession session) {
    names = new NameResolver(session);
  }

  @Override
  public LogicalPlan apply(LogicalPlan plan) {
    return NameResolver.rewrite(plan, this::prepare);
  }

  private LogicalPlan prepare(LogicalPlan node) {
    return switch (node) {
      case AppendData write -> ofDataFrame(write, write.writeOptions());
      case OverwritePartitionsDynamic write -> ofDataFrame(write, write.writeOptions());
      case OverwriteByExpression write -> ofDataFrame(write, write.writeOptions());
      case MergeIntoTable merge when merge.withSchemaEvolution() ->
          ScalaCalls.copy(merge, Map.of("targetTable", evolving(merge.targetTable())));
      case InsertIntoStatement insert when insert.withSchemaEvolution() ->
          ScalaCalls.copy(insert, Map.of("table", withoutAlias(insert.table())));
      default -> node;
    };
  }

  private <W extends LogicalPlan & V2WriteCommand> LogicalPlan ofDataFrame(
      W write, scala.collection.immutable.Map<String, String> given) {
    StatementOptions options = new StatementOptions(CollectionConverters.asJava(given));
    boolean asks = options.has("mergeSchema") || options.has("overwriteSchema");
    if (!(asks || write.isByName() || write.withSchemaEvolution())
        || !(EliminateSubqueryAliases.apply(names.target((LogicalPlan) write.table()))
            instanceof DataSourceV2Relation relation)
        || !(relation.table() instanceof SparkTable table)
        || table instanceof StatementTable) {
      return write;
    }
    LogicalPlan query = names.resolve(write.query());
    if (!query.resolved()) {
      // Spark goes on to report why.
      return write;
    }
    WriteOptions known = WriteOptions.of(options);
    DataSourceV2Relation target = relation;
    if (known.changesColumns()) {
      var changed = new WriteTarget(writePlan(write, query.schema(), table.planner(known)));
      target = DataSourceV2Relation.create(changed, relation.catalog(), relation.identifier());
    } else if (write.withSchemaEvolution()) {
      target = PendingSchemaCatalog.of(relation, table);
    }
    return (LogicalPlan)
        write
            .withNewTable(target)
            .withNewQuery(write.isByName() ? MissingFields.fill(query, target.schema()) : query);
  }

  private static WritePlan writePlan(V2WriteCommand write, StructType given, WritePlanner table) {
    Snapshot base = QuerySnapshots.latest(table.storage());
    if (write instanceof AppendData) {
      return table.append(base, given, write.isByName());
    }
    boolean whole =
        write instanceof OverwriteByExpression overwrite
            ? overwrite.deleteExpr().equals(Literal.TrueLiteral()) && table.replacesAll(base, false)
            : base.definition().keys().partitions().isEmpty();
    return table.overwrite(base, given, write.isByName(), whole);
  }

  /** The target of a statement, with {@link PendingSchemaCatalog} as its catalog if it is ours. */
  private LogicalPlan evolving(LogicalPlan target) {
    LogicalPlan resolved = names.target(target);
    if (EliminateSubqueryAliases.apply(resolved) instanceof DataSourceV2Relation relation
        && relation.table() instanceof SparkTable table
        && !(table instanceof StatementTable)) {
      return beneathAliases(resolved, PendingSchemaCatalog.of(relation, table));
    }
    return target;
  }

  private LogicalPlan withoutAlias(LogicalPlan target) {
    LogicalPlan evolving = evolving(target);
    return evolving.equals(target) ? target : EliminateSubqueryAliases.apply(evolving);
  }

  private static LogicalPlan beneathAliases(LogicalPlan plan, LogicalPlan relation) {
    return plan instanceof SubqueryAlias alias
        ? new SubqueryAlias(alias.identifier(), beneathAliases(alias.child(), relation))
        : relation;
  }
}
