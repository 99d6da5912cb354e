package io.colstore.spark.command;

import io.colstore.spark.convert.ScalaSeqs;
import java.util.List;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.execution.datasources.v2.V2CommandExec;
import scala.collection.immutable.Seq;

/** A command that runs on the driver, and returns no rows. */
public final class DriverCommandExec extends V2CommandExec {
  private static final long serialVersionUID = 1;

  private final String description;
  private final transient Runnable action;

  /** Spark copies nodes by reflection, through this. */
  public DriverCommandExec(String description, Runnable action) {
    this.description = description;
    this.action = action;
  }

  @Override
  public Seq<InternalRow> run() {
    action.run();
    return ScalaSeqs.seq(List.of());
  }

  @Override
  public String simpleString(int maxFields) {
    return "Colstore " + description;
  }

  @Override
  public Seq<Attribute> output() {
    return ScalaSeqs.seq(List.of());
  }

  @Override
  public Seq<SparkPlan> children() {
    return ScalaSeqs.seq(List.of());
  }

  @Override
  public SparkPlan withNewChildrenInternal(
      scala.collection.immutable.IndexedSeq<SparkPlan> children) {
    return this;
  }

  @Override
  public int productArity() {
    return 2;
  }

  @Override
  public Object productElement(int index) {
    return index == 0 ? description : action;
  }

  @Override
  public boolean canEqual(Object other) {
    return other instanceof DriverCommandExec;
  }
}
