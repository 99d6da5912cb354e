package io.colstore.spark.command.extension;

import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.rules.Rule;
import org.apache.spark.sql.connector.catalog.CatalogExtension;
import org.apache.spark.sql.connector.catalog.CatalogManager;
import org.jspecify.annotations.Nullable;

/**
 * Puts {@link SourceLookupCatalog} beneath a {@code spark_catalog} that the user has replaced. It
 * changes no plan: a rule is the one hook that runs before a statement's tables are looked up.
 */
final class CustomSessionCatalogRule extends Rule<LogicalPlan> {
  private final SparkSession session;
  private @Nullable CatalogExtension prepared;

  CustomSessionCatalogRule(SparkSession session) {
    this.session = session;
  }

  @Override
  public LogicalPlan apply(LogicalPlan plan) {
    CatalogManager catalogs = session.sessionState().catalogManager();
    if (catalogs.v2SessionCatalog() instanceof CatalogExtension custom) {
      prepare(custom, catalogs);
    }
    return plan;
  }

  private synchronized void prepare(CatalogExtension custom, CatalogManager catalogs) {
    if (!custom.equals(prepared)) {
      custom.setDelegateCatalog(new SourceLookupCatalog(catalogs.defaultSessionCatalog()));
      prepared = custom;
    }
  }
}
