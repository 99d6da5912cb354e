package io.colstore.spark.command.extension;

import io.colstore.spark.command.CommandStrategy;
import io.colstore.spark.pushdown.PlannerRules;
import org.apache.spark.sql.SparkSessionExtensions;
import org.apache.spark.sql.SparkSessionExtensionsProvider;
import scala.runtime.BoxedUnit;

/** Adds colstore's rules to a session. */
public final class Rules implements SparkSessionExtensionsProvider {
  /** For the entry class, which loads this one by name. */
  public Rules() {}

  @Override
  public BoxedUnit apply(SparkSessionExtensions extensions) {
    extensions.injectHintResolutionRule(CustomSessionCatalog::new);
    extensions.injectHintResolutionRule(session -> new SessionReads(session, true));
    extensions.injectHintResolutionRule(ChangingColumns::new);
    extensions.injectResolutionRule(session -> new SessionReads(session, false));
    extensions.injectOptimizerRule(_ -> new PartitionedScans());
    extensions.injectPlannerStrategy(_ -> new CommandStrategy());
    PlannerRules.inject(extensions);
    return BoxedUnit.UNIT;
  }
}
