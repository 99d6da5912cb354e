package io.colstore.spark.command.extension;

import io.colstore.spark.command.CommandStrategy;
import io.colstore.spark.pushdown.PlannerRules;
import org.apache.spark.sql.SparkSessionExtensions;
import org.apache.spark.sql.SparkSessionExtensionsProvider;
import scala.runtime.BoxedUnit;

/** Adds colstore's rules to a session. */
public final class ExtensionRules implements SparkSessionExtensionsProvider {
  /** For the entry class, which loads this one by name. */
  public ExtensionRules() {}

  @Override
  public BoxedUnit apply(SparkSessionExtensions extensions) {
    extensions.injectHintResolutionRule(CustomSessionCatalogRule::new);
    extensions.injectHintResolutionRule(session -> new SessionReadRule(session, true));
    extensions.injectHintResolutionRule(SchemaEvolutionRule::new);
    extensions.injectResolutionRule(session -> new SessionReadRule(session, false));
    extensions.injectOptimizerRule(_ -> new PartitionedScanRule());
    extensions.injectOptimizerRule(_ -> new UntranslatableLogicRule());
    extensions.injectPlannerStrategy(_ -> new CommandStrategy());
    PlannerRules.inject(extensions);
    return BoxedUnit.UNIT;
  }
}
