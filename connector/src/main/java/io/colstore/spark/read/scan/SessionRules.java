package io.colstore.spark.read.scan;

import io.colstore.spark.convert.ScalaSeqs;
import io.colstore.spark.read.execution.StoreStrategy;
import io.colstore.spark.shim.SessionInternals;
import java.util.List;
import org.apache.spark.sql.ExperimentalMethods;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.rules.Rule;
import org.apache.spark.sql.classic.SparkSession;
import org.apache.spark.sql.execution.SparkStrategy;
import scala.collection.immutable.Seq;

/**
 * Adds what every session that reads a table needs to Spark's per-session lists of rules, so that
 * it works without the extension. The rules touch only plans with a colstore scan.
 */
public final class SessionRules {
  private static final SparkStrategy STRATEGY = new DriverScanStrategy();
  private static final Rule<LogicalPlan> FILTERS = new JoinRuntimeFilters();

  private SessionRules() {}

  public static void install(SparkSession spark) {
    install(spark, STRATEGY);
  }

  public static void install(SparkSession spark, SparkStrategy strategy) {
    addStrategy(spark, strategy);
    ExperimentalMethods methods = spark.experimental();
    synchronized (methods) {
      methods.extraOptimizations_$eq(with(methods.extraOptimizations(), FILTERS));
    }
  }

  /** Adds just a strategy, to a session that may never read a colstore table. */
  public static void addStrategy(SparkSession spark, SparkStrategy strategy) {
    ExperimentalMethods methods = spark.experimental();
    synchronized (methods) {
      methods.extraStrategies_$eq(with(methods.extraStrategies(), strategy));
    }
  }

  public static boolean isExtended(SparkSession spark) {
    return SessionInternals.of(spark)
        .planner()
        .extraPlanningStrategies()
        .exists(strategy -> strategy instanceof StoreStrategy);
  }

  private static <T> Seq<T> with(Seq<T> rules, T rule) {
    List<T> all = ScalaSeqs.list(rules);
    if (!all.contains(rule)) {
      all.add(rule);
    }
    return ScalaSeqs.seq(all);
  }
}
