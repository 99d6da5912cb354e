package io.colstore.spark.read.execution;

import io.colstore.engine.batch.MaterializedRows;
import io.colstore.engine.physical.InputRows;
import io.colstore.spark.convert.ScalaSeqs;
import io.colstore.spark.convert.type.StoreTypes;
import io.colstore.spark.convert.vector.RowCollector;
import io.colstore.store.data.type.Field;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.vector.StructVector;
import java.util.Iterator;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.classic.SparkSession;
import org.apache.spark.sql.execution.QueryExecution;
import org.apache.spark.sql.execution.SparkPlan;

/**
 * A part of a pushed plan whose rows Spark computes.
 *
 * @param inTasks whether the query's own tasks compute them. If not, they are collected first
 */
public record SparkInput(LogicalPlan plan, boolean inTasks) {
  /** The rows, for one run. */
  InputRows rows(SparkSession spark) {
    List<Field> fields =
        StoreTypes.carriers(
            ScalaSeqs.list(plan.output()).stream().map(Attribute::dataType).toList());
    return spark.withActive(
        () -> {
          SparkPlan physical = QueryExecution.prepareExecutedPlan(spark, plan);
          return inTasks
              ? new RddRows(physical.execute(), List.copyOf(fields))
              : Collected.of(physical, fields);
        });
  }

  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  private record Collected(List<Type> types, byte[] bytes) implements InputRows {
    static InputRows of(SparkPlan plan, List<Field> fields) {
      RowCollector collector = new RowCollector(fields);
      Stream.of(plan.executeCollect()).forEach(collector::add);

      return new Collected(
          fields.stream().map(Field::type).toList(),
          MaterializedRows.of(collector.rows()).toBytes());
    }

    @Override
    public int morsels() {
      return 1;
    }

    @Override
    public Iterator<StructVector> read(int morsel) {
      return List.of(MaterializedRows.fromBytes(types, bytes).struct()).iterator();
    }
  }
}
