package io.colstore.spark.read.execution;

import io.colstore.spark.convert.ScalaSeqs;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.internal.SQLConf;
import org.jspecify.annotations.Nullable;

/**
 * A subtree of a logical plan as the store's work, followed by steps on the driver. Two are equal
 * if their subtrees give the same rows, which is how Spark finds what it can reuse.
 */
public final class PushedPlan {
  private final LogicalPlan subtree;
  private final boolean partial;
  private final StoreWork work;
  private final List<Attribute> computed;
  private final List<LogicalPlan> steps;
  private final @Nullable String plannedIn =
      OutdatedPlans.action(SparkSession.active().sparkContext());

  private PushedPlan(
      LogicalPlan subtree,
      boolean partial,
      StoreWork work,
      List<Attribute> computed,
      List<LogicalPlan> steps) {
    this.subtree = subtree;
    this.partial = partial;
    this.work = work;
    this.computed = computed;
    this.steps = steps;
  }

  /** Work that gives the rows of a subtree. */
  public static PushedPlan whole(LogicalPlan subtree, StoreWork work) {
    return new PushedPlan(subtree, false, work, ScalaSeqs.list(subtree.output()), List.of());
  }

  /** Work that gives the keys and buffers for the final phase of an aggregate. */
  public static PushedPlan partial(LogicalPlan aggregate, StoreWork work, List<Attribute> output) {
    return new PushedPlan(aggregate, true, work, output, List.of());
  }

  /** This, and then the node above it. */
  PushedPlan then(LogicalPlan step) {
    return new PushedPlan(
        step, partial, work, computed, Stream.concat(steps.stream(), Stream.of(step)).toList());
  }

  public ColstoreExec toExec() {
    return new ColstoreExec(steps.isEmpty() ? ScalaSeqs.seq(computed) : subtree.output(), this);
  }

  public StoreWork work() {
    return work;
  }

  LogicalPlan subtree() {
    return subtree;
  }

  /** The action during which it was planned, if any. */
  @Nullable String plannedIn() {
    return plannedIn;
  }

  /** The columns of the work. */
  List<Attribute> computed() {
    return computed;
  }

  /** In the order in which they run. */
  List<LogicalPlan> steps() {
    return steps;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return this == other
        || (other instanceof PushedPlan that
            && partial == that.partial
            && work.estimatedRows() == that.work.estimatedRows()
            && subtree.sameResult(that.subtree));
  }

  @Override
  public int hashCode() {
    return Long.hashCode(work.estimatedRows());
  }

  @Override
  public String toString() {
    String after =
        steps.stream()
            .map(step -> step.simpleString(SQLConf.get().maxToStringFields()))
            .collect(Collectors.joining("; ", " then=[", "]"));
    return work.description().get() + " runs=" + work.place() + (steps.isEmpty() ? "" : after);
  }
}
