package io.colstore.spark.command.extension;

import io.colstore.spark.convert.ScalaSeqs;
import io.colstore.spark.shim.ScalaCalls;
import io.colstore.spark.shim.SessionInternals;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.analysis.ResolvedTable;
import org.apache.spark.sql.catalyst.analysis.UnresolvedTable$;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.Project;
import org.apache.spark.sql.catalyst.plans.logical.SubqueryAlias;
import org.apache.spark.sql.catalyst.util.QuotingUtils;
import org.apache.spark.sql.execution.datasources.v2.DataSourceV2Relation;
import org.jspecify.annotations.Nullable;
import scala.PartialFunction;
import scala.collection.immutable.Seq;

/** Resolves names ahead of the analyzer, for the rules that have to run before it does. */
record NameResolver(SparkSession session) {
  /** The table of a name, or null if the name leads to none. The analyzer then reports why. */
  @Nullable ResolvedTable table(Seq<String> name) {
    var unresolved =
        (LogicalPlan) ScalaCalls.withDefaults(UnresolvedTable$.MODULE$, "apply", name, "SELECT");
    try {
      LogicalPlan resolved =
          SessionInternals.of(session).analyzer().ResolveRelations().apply(unresolved);
      return resolved instanceof ResolvedTable table ? table : null;
    } catch (Exception notATable) {
      return null;
    }
  }

  /** Whether a table or a view has this name. */
  boolean exists(Seq<String> name) {
    String quoted =
        ScalaSeqs.list(name).stream()
            .map(QuotingUtils::quoteIdentifier)
            .collect(Collectors.joining("."));
    try {
      return session.catalog().tableExists(quoted);
    } catch (Exception notAName) {
      return false;
    }
  }

  /** A part of a command, resolved as far as it can be by itself. */
  LogicalPlan resolve(LogicalPlan plan) {
    return plan.resolved() ? plan : SessionInternals.of(session).analyzer().execute(plan);
  }

  /** The target of a write, resolved, without the padding of CHAR columns that a read gets. */
  LogicalPlan target(LogicalPlan plan) {
    return plan.resolved() ? plan : unpadded(resolve(plan));
  }

  private static LogicalPlan unpadded(LogicalPlan plan) {
    if (plan instanceof SubqueryAlias alias) {
      return new SubqueryAlias(alias.identifier(), unpadded(alias.child()));
    }
    if (plan instanceof Project padding && padding.child() instanceof DataSourceV2Relation read) {
      // The padded relation has forgotten the lengths, which a write must check.
      var whole = DataSourceV2Relation.create(read.table(), read.catalog(), read.identifier());
      return ScalaCalls.copy(read, Map.of("output", whole.output()));
    }
    return plan;
  }

  /** Applies a function to each node that has not been analysed, from the leaves up. */
  static LogicalPlan rewrite(LogicalPlan plan, UnaryOperator<LogicalPlan> rule) {
    return plan.resolveOperatorsUp(PartialFunction.fromFunction(rule::apply));
  }
}
