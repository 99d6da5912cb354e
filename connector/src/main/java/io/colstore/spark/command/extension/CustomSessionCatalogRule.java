package io.colstore.spark.command.extension;

import io.colstore.spark.shim.SessionInternals;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.rules.Rule;
import org.apache.spark.sql.connector.catalog.CatalogExtension;
import org.jspecify.annotations.Nullable;

/**
 * Puts {@link SourceLookupCatalog} beneath a {@code spark_catalog} that the user has replaced. It
 * changes no plan: a rule is the one hook that runs before a statement's tables are looked up.
 */
final class CustomSessionCatalogRule extends Rule<LogicalPlan> {
  private final SessionInternals session;
  private @Nullable CatalogExtension prepared;

  CustomSessionCatalogRule(SparkSession session) {
    this.session = SessionInternals.of(session);
  }

  @Override
  public LogicalPlan apply(LogicalPlan plan) {
    if (session.sessionCatalog() instanceof CatalogExtension custom) {
      prepare(custom);
    }
    return plan;
  }

  private synchronized void prepare(CatalogExtension custom) {
    if (!custom.equals(prepared)) {
      custom.setDelegateCatalog(new SourceLookupCatalog(session.builtInCatalog()));
      prepared = custom;
    }
  }
}
