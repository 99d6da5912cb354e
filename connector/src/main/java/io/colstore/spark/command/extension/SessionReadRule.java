package io.colstore.spark.command.extension;

import static java.util.Objects.requireNonNull;

import io.colstore.spark.catalog.SessionTable;
import io.colstore.spark.catalog.table.SparkTable;
import io.colstore.spark.convert.ScalaSeqs;
import io.colstore.spark.read.metadata.MetadataTable;
import io.colstore.spark.session.StatementOptions;
import io.colstore.spark.session.TimeTravel;
import io.colstore.spark.shim.CatalogInternals;
import io.colstore.spark.shim.ScalaCalls;
import io.colstore.store.error.ColstoreException;
import io.colstore.store.format.log.Snapshot;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.analysis.AsOfTimestamp;
import org.apache.spark.sql.catalyst.analysis.AsOfVersion;
import org.apache.spark.sql.catalyst.analysis.RelationTimeTravel;
import org.apache.spark.sql.catalyst.analysis.ResolvedTable;
import org.apache.spark.sql.catalyst.analysis.TimeTravelSpec;
import org.apache.spark.sql.catalyst.analysis.TimeTravelSpec$;
import org.apache.spark.sql.catalyst.analysis.UnresolvedRelation;
import org.apache.spark.sql.catalyst.expressions.SubqueryExpression;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.SubqueryAlias;
import org.apache.spark.sql.catalyst.plans.logical.SubqueryAlias$;
import org.apache.spark.sql.catalyst.rules.Rule;
import org.apache.spark.sql.catalyst.trees.TreePattern;
import org.apache.spark.sql.catalyst.util.DateTimeUtils;
import org.apache.spark.sql.connector.catalog.Table;
import org.apache.spark.sql.execution.datasources.v2.DataSourceV2Relation;
import org.apache.spark.sql.internal.SQLConf;
import scala.Option;

/**
 * Resolves the reads of colstore tables that Spark's default catalog would refuse: old versions and
 * metadata tables. It runs before the analyzer looks up names, and again once that has worked out
 * the time of a {@code TIMESTAMP AS OF}.
 */
final class SessionReadRule extends Rule<LogicalPlan> {
  private final NameResolver names;
  private final boolean beforeLookup;

  SessionReadRule(SparkSession session, boolean beforeLookup) {
    names = new NameResolver(session);
    this.beforeLookup = beforeLookup;
  }

  @Override
  public LogicalPlan apply(LogicalPlan plan) {
    if (beforeLookup) {
      return NameResolver.rewrite(plan, this::lookUp);
    }
    return plan.containsPattern(TreePattern.RELATION_TIME_TRAVEL())
        ? NameResolver.rewrite(plan, SessionReadRule::travel)
        : plan;
  }

  private LogicalPlan lookUp(LogicalPlan node) {
    if (node instanceof RelationTimeTravel travel
        && travel.relation() instanceof UnresolvedRelation name
        && !name.isStreaming()) {
      ResolvedTable found = names.table(name.multipartIdentifier());
      if (found != null && found.table() instanceof SessionTable) {
        checkNoOption(name);
        return ScalaCalls.copy(travel, Map.of("relation", relation(found, found.table(), name)));
      }
    }
    if (node instanceof UnresolvedRelation name && !name.isStreaming()) {
      return TimeTravel.isAsked(StatementOptions.of(name.options()))
          ? byOption(name)
          : metadata(name);
    }
    return node;
  }

  private static void checkNoOption(UnresolvedRelation name) {
    if (TimeTravel.isAsked(StatementOptions.of(name.options()))) {
      throw new ColstoreException("Give the version either by AS OF or by an option, not both.");
    }
  }

  /** In any catalog, since Spark knows only one spelling of the options. */
  private LogicalPlan byOption(UnresolvedRelation name) {
    ResolvedTable found = names.table(name.multipartIdentifier());
    if (found == null || !(found.table() instanceof SparkTable table)) {
      return name;
    }
    var store = io.colstore.store.table.Table.at(table.storage());
    Snapshot version = requireNonNull(TimeTravel.find(store, StatementOptions.of(name.options())));
    return pinned(relation(found, table, name), version);
  }

  /** A table that has the whole name wins. */
  private LogicalPlan metadata(UnresolvedRelation name) {
    List<String> parts = ScalaSeqs.list(name.multipartIdentifier());
    if (parts.size() < 2 || !MetadataTable.isKind(parts.getLast())) {
      return name;
    }
    ResolvedTable owner = names.table(ScalaSeqs.seq(parts.subList(0, parts.size() - 1)));
    if (owner == null
        || !(owner.table() instanceof SessionTable table)
        || names.exists(name.multipartIdentifier())) {
      return name;
    }
    Table metadata = requireNonNull(MetadataTable.find(table.storage(), parts.getLast()));
    return SubqueryAlias$.MODULE$.apply(
        name.multipartIdentifier(),
        DataSourceV2Relation.create(metadata, Option.empty(), Option.empty()));
  }

  private static LogicalPlan travel(LogicalPlan node) {
    if (!(node instanceof RelationTimeTravel travel)
        || !(travel.relation() instanceof SubqueryAlias alias)
        || !(alias.child() instanceof DataSourceV2Relation relation)
        || !(relation.table() instanceof SessionTable table)
        || travel
            .timestamp()
            .exists(time -> !time.resolved() || SubqueryExpression.hasSubquery(time))) {
      return node;
    }
    var store = io.colstore.store.table.Table.at(table.storage());
    TimeTravelSpec when =
        TimeTravelSpec$.MODULE$
            .create(travel.timestamp(), travel.version(), SQLConf.get().sessionLocalTimeZone())
            .get();
    return pinned(
        alias,
        when instanceof AsOfTimestamp time
            ? store.asOf(DateTimeUtils.microsToInstant(time.timestamp()))
            : store.at(TimeTravel.version(((AsOfVersion) when).version())));
  }

  private static SubqueryAlias relation(ResolvedTable found, Table table, UnresolvedRelation name) {
    DataSourceV2Relation relation =
        DataSourceV2Relation.create(
            table, Option.apply(found.catalog()), Option.apply(found.identifier()));
    return SubqueryAlias$.MODULE$.apply(
        CatalogInternals.qualifiedName(found.catalog(), found.identifier()),
        ScalaCalls.copy(relation, Map.of("options", name.options())));
  }

  /** With its version stated, Spark does not load the relation again to refresh a cached query. */
  private static LogicalPlan pinned(SubqueryAlias latest, Snapshot version) {
    var relation = (DataSourceV2Relation) latest.child();
    Table old = SparkTable.asOf(((SparkTable) relation.table()).storage(), version);
    return new SubqueryAlias(
        latest.identifier(),
        ScalaCalls.copy(
            DataSourceV2Relation.create(old, relation.catalog(), relation.identifier()),
            Map.of(
                "options", relation.options(),
                "timeTravelSpec",
                    Option.apply(new AsOfVersion(Long.toString(version.version()))))));
  }
}
