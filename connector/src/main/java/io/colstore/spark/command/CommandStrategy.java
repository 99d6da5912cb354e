package io.colstore.spark.command;

import io.colstore.spark.catalog.SessionTable;
import io.colstore.spark.catalog.SessionTables;
import io.colstore.spark.catalog.table.TableDeclaration;
import io.colstore.spark.convert.ScalaSeqs;
import io.colstore.spark.shim.ScalaCalls;
import io.colstore.spark.shim.SessionInternals;
import io.colstore.spark.shim.V1Overwrite;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.catalyst.analysis.ResolvedIdentifier;
import org.apache.spark.sql.catalyst.analysis.ResolvedTable;
import org.apache.spark.sql.catalyst.expressions.CheckConstraint;
import org.apache.spark.sql.catalyst.plans.logical.AddCheckConstraint;
import org.apache.spark.sql.catalyst.plans.logical.AlterTableCommand;
import org.apache.spark.sql.catalyst.plans.logical.Command;
import org.apache.spark.sql.catalyst.plans.logical.CreateTable;
import org.apache.spark.sql.catalyst.plans.logical.CreateTableAsSelect;
import org.apache.spark.sql.catalyst.plans.logical.DescribeRelation;
import org.apache.spark.sql.catalyst.plans.logical.InsertOnlyMerge;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.ReplaceTable;
import org.apache.spark.sql.catalyst.plans.logical.ReplaceTableAsSelect;
import org.apache.spark.sql.catalyst.plans.logical.ShowCreateTable;
import org.apache.spark.sql.catalyst.plans.logical.TableSpecBase;
import org.apache.spark.sql.classic.SparkSession;
import org.apache.spark.sql.connector.catalog.CatalogExtension;
import org.apache.spark.sql.connector.catalog.CatalogPlugin;
import org.apache.spark.sql.connector.catalog.CatalogV2Util;
import org.apache.spark.sql.connector.catalog.TableChange;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.execution.SparkStrategy;
import org.apache.spark.sql.execution.datasources.v2.AddCheckConstraintExec;
import org.apache.spark.sql.execution.datasources.v2.DataSourceV2ScanRelation;
import org.apache.spark.sql.execution.datasources.v2.V2SessionCatalog;
import org.jspecify.annotations.Nullable;
import scala.collection.immutable.Seq;

/**
 * Points statements on the colstore tables of Spark's default catalog at {@link SessionTables}, and
 * leaves the planning to Spark. That catalog itself would drop a table before replacing it, and
 * alter only its own entry.
 */
public final class CommandStrategy extends SparkStrategy {
  @Override
  public Seq<SparkPlan> apply(LogicalPlan plan) {
    SparkPlan planned = plan instanceof Command ? plan(plan, SparkSession.active()) : null;
    return ScalaSeqs.seq(planned == null ? List.of() : List.of(planned));
  }

  private @Nullable SparkPlan plan(LogicalPlan plan, SparkSession session) {
    return switch (plan) {
      case CreateTable create -> definition(session, create, create.name(), create.tableSpec());
      case CreateTableAsSelect create ->
          definition(session, create, create.name(), create.tableSpec());
      case ReplaceTable replace ->
          definition(session, replace, replace.name(), replace.tableSpec());
      case ReplaceTableAsSelect replace ->
          definition(session, replace, replace.name(), replace.tableSpec());

      case AddCheckConstraint add -> addCheck(session, add);
      case AlterTableCommand _, DescribeRelation _, ShowCreateTable _ -> onTable(session, plan);
      case InsertOnlyMerge merge -> UncachedMerge.of(session, merge);
      default -> {
        V1Overwrite save = V1Overwrite.of(plan);
        yield save == null ? null : TableRelocation.ofSave(session, save);
      }
    };
  }

  /** Whether a catalog is the default one, and keeps its tables where Spark's own does. */
  private static boolean isDefault(CatalogPlugin catalog) {
    return CatalogV2Util.isSessionCatalog(catalog)
        && (catalog instanceof V2SessionCatalog || catalog instanceof CatalogExtension)
        && !(catalog instanceof SessionTables);
  }

  private @Nullable SparkPlan definition(
      SparkSession session, LogicalPlan plan, LogicalPlan name, TableSpecBase spec) {
    if (!(name instanceof ResolvedIdentifier resolved) || !isDefault(resolved.catalog())) {
      return null;
    }
    String format =
        spec.provider().getOrElse(SessionInternals.of(session).conf()::defaultDataSourceName);
    boolean isColstore = TableDeclaration.isColstore(format);
    if (plan instanceof ReplaceTable || plan instanceof ReplaceTableAsSelect) {
      SparkPlan relocation =
          TableRelocation.ofReplace(session, plan, resolved, isColstore, spec.location());
      if (relocation != null) {
        return relocation;
      }
    }
    return isColstore
        ? planLater(ScalaCalls.copy(plan, Map.of("name", inSessionTables(session, resolved))))
        : null;
  }

  private static LogicalPlan inSessionTables(SparkSession session, LogicalPlan name) {
    return ScalaCalls.copy(name, Map.of("catalog", new SessionTables(session)));
  }

  private @Nullable SparkPlan onTable(SparkSession session, LogicalPlan plan) {
    if (!(plan.children().head() instanceof ResolvedTable resolved)
        || !isDefault(resolved.catalog())
        || !(resolved.table() instanceof SessionTable table)) {
      return null;
    }
    LogicalPlan own =
        ScalaCalls.copy(
            resolved,
            Map.of("catalog", new SessionTables(session), "table", table.withConstraints()));
    return planLater(plan.withNewChildren(ScalaSeqs.seq(List.of(own))));
  }

  /** Spark's own plan would not know which version's rows it has tested. */
  private @Nullable SparkPlan addCheck(SparkSession session, AddCheckConstraint add) {
    if (!(add.child().collectLeaves().head() instanceof DataSourceV2ScanRelation scan)
        || !(scan.relation().table() instanceof SessionTable table)) {
      return null;
    }
    CheckConstraint check = add.checkConstraint();
    return new AddCheckConstraintExec(
        new SessionTables(session),
        scan.relation().identifier().get(),
        TableChange.addConstraint(check.toV2Constraint(), Long.toString(table.loadedVersion())),
        check.condition(),
        planLater(add.child()));
  }
}
