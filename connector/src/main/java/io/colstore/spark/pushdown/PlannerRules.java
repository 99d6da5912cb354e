package io.colstore.spark.pushdown;

import io.colstore.spark.read.scan.SessionRules;
import org.apache.spark.sql.SparkSessionExtensions;
import org.apache.spark.sql.classic.SparkSession;
import scala.runtime.BoxedUnit;

/** The planner's part of the session extension. */
public final class PlannerRules {
  private static final OneTableStrategy ONE_TABLE = new OneTableStrategy();

  private PlannerRules() {}

  /** Adds the part of the rules that a session without the extension gets when it reads a table. */
  public static void installUnlessExtended(SparkSession session) {
    if (!SessionRules.isExtended(session)) {
      SessionRules.install(session, ONE_TABLE);
    }
  }

  /** Adds the rules that push joins, aggregates and top-N into the store. */
  public static void inject(SparkSessionExtensions extensions) {
    // A scan adds these too, but by then the optimizer has listed its rules for that query.
    extensions.injectCheckRule(
        session -> {
          SessionRules.install((SparkSession) session);
          return _ -> BoxedUnit.UNIT;
        });
    extensions.injectPlannerStrategy(_ -> new PushdownStrategy());
  }
}
