package io.colstore.spark.convert.expression;

import io.colstore.engine.logical.AggregateFunction;
import io.colstore.spark.convert.ScalaSeqs;
import io.colstore.spark.convert.type.StoreTypes;
import io.colstore.spark.convert.vector.ColumnarBatches;
import io.colstore.spark.convert.vector.RowCollector;
import io.colstore.store.data.vector.StructVector;
import io.colstore.store.data.vector.Vector;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.apache.spark.sql.catalyst.expressions.JoinedRow;
import org.apache.spark.sql.catalyst.expressions.MutableProjection;
import org.apache.spark.sql.catalyst.expressions.SpecificInternalRow;
import org.apache.spark.sql.catalyst.expressions.UnsafeProjection;
import org.apache.spark.sql.catalyst.expressions.aggregate.DeclarativeAggregate;
import org.apache.spark.sql.catalyst.expressions.aggregate.ImperativeAggregate;
import org.apache.spark.sql.catalyst.expressions.aggregate.TypedImperativeAggregate;
import org.apache.spark.sql.catalyst.types.DataTypeUtils;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.vectorized.ColumnarBatch;
import org.apache.spark.util.SizeEstimator;
import org.jspecify.annotations.Nullable;
import scala.collection.immutable.Seq;

/** The groups of a {@link CatalystAggregate}, for one thread. */
final class CatalystStates implements AggregateFunction.States {
  /** How many groups are measured, to tell the size of all. */
  private static final int SAMPLE = 32;

  /** What a function does with the buffers of one group. */
  private record Code(
      Consumer<InternalRow> start,
      BiConsumer<InternalRow, InternalRow> update,
      BiConsumer<InternalRow, InternalRow> merge,
      UnaryOperator<InternalRow> partial,
      UnaryOperator<InternalRow> result) {}

  private final CatalystAggregate function;
  private final Seq<DataType> bufferTypes;
  private final Code code;
  private final List<InternalRow> groups = new ArrayList<>();
  private @Nullable Reader reader;
  private long rows;
  private long rowsWhenMeasured;
  private long bytesWhenMeasured;

  /** Turns batches into rows of the one kind that every function can read and copy from. */
  private record Reader(ColumnarBatches views, AdaptiveProjection copy) {}

  CatalystStates(CatalystAggregate function) {
    this.function = function;
    bufferTypes = ScalaSeqs.seq(function.bufferTypes());
    code =
        switch (function.bound().freshCopyIfContainsStatefulExpression()) {
          case DeclarativeAggregate declared -> code(declared);
          case Expression other -> code((ImperativeAggregate) other);
        };
  }

  private static Code code(ImperativeAggregate unplaced) {
    ImperativeAggregate own =
        unplaced.withNewMutableAggBufferOffset(0).withNewInputAggBufferOffset(0);
    return new Code(
        own::initialize,
        own::update,
        own::merge,
        group -> {
          if (own instanceof TypedImperativeAggregate<?> typed) {
            typed.serializeAggregateBufferInPlace(group);
          }
          return group;
        },
        group -> new GenericInternalRow(new Object[] {own.eval(group)}));
  }

  /** An update reads the arguments, whose places the function knows, and then the buffers. */
  private Code code(DeclarativeAggregate own) {
    List<Attribute> buffers = ScalaSeqs.list(own.aggBufferAttributes());
    List<Attribute> arguments =
        function.arguments().stream()
            .<Attribute>map(
                type -> DataTypeUtils.toAttribute(DataTypes.createStructField("", type, true)))
            .toList();
    MutableProjection start = projection(own.initialValues(), List.of(), List.of());
    MutableProjection result =
        projection(ScalaSeqs.seq(List.of(own.evaluateExpression())), buffers, List.of());
    return new Code(
        group -> start.target(group).apply(InternalRow.empty()),
        folding(projection(own.updateExpressions(), arguments, buffers)),
        folding(
            projection(
                own.mergeExpressions(), ScalaSeqs.list(own.inputAggBufferAttributes()), buffers)),
        UnaryOperator.identity(),
        result::apply);
  }

  private static MutableProjection projection(
      Seq<Expression> expressions, List<Attribute> first, List<Attribute> second) {
    Seq<Attribute> row = ScalaSeqs.seq(Stream.concat(first.stream(), second.stream()).toList());
    MutableProjection projection =
        MutableProjection.create(ScalaSeqs.seq(RowFunctions.bind(expressions, row)));
    projection.initialize(0);
    return projection;
  }

  private static BiConsumer<InternalRow, InternalRow> folding(MutableProjection projection) {
    JoinedRow both = new JoinedRow();
    return (group, row) -> projection.target(group).apply(both.apply(row, group));
  }

  @Override
  public void grow(int capacity) {}

  private InternalRow group(int index) {
    while (groups.size() <= index) {
      InternalRow buffers = new SpecificInternalRow(bufferTypes);
      code.start.accept(buffers);
      groups.add(buffers);
    }
    return groups.get(index);
  }

  @Override
  public void add(StructVector arguments, int[] groupOf) {
    fold(arguments, function.arguments(), groupOf, code.update);
  }

  @Override
  public void merge(StructVector buffers, int[] groupOf) {
    fold(buffers, function.bufferTypes(), groupOf, code.merge);
  }

  private void fold(
      StructVector values,
      List<DataType> types,
      int[] groupOf,
      BiConsumer<InternalRow, InternalRow> step) {
    if (reader == null) {
      reader =
          new Reader(
              new ColumnarBatches(StoreTypes.carriers(types)),
              new AdaptiveProjection(RowFunctions.columns(types)));
    }
    ColumnarBatch batch = reader.views.view(values);
    UnsafeProjection copy = reader.copy.next(values.size());
    for (int row = 0; row < values.size(); row++) {
      step.accept(group(groupOf[row]), copy.apply(batch.getRow(row)));
    }
    rows += values.size();
  }

  @Override
  public List<Vector> buffers(int count) {
    return collect(count, function.bufferTypes(), code.partial).children();
  }

  @Override
  public Vector results(int count) {
    return collect(count, List.of(function.bound().dataType()), code.result).child(0);
  }

  private StructVector collect(int count, List<DataType> types, UnaryOperator<InternalRow> row) {
    RowCollector out = new RowCollector(StoreTypes.carriers(types));
    UnsafeProjection copy = RowFunctions.projection(RowFunctions.columns(types), count);
    for (int group = 0; group < count; group++) {
      out.add(copy.apply(row.apply(group(group))));
    }
    return out.rows();
  }

  /** Measured each time that the rows have doubled, and taken to grow with them in between. */
  @Override
  public long bytes() {
    if (rows > 2 * rowsWhenMeasured) {
      int step = Math.max(1, groups.size() / SAMPLE);
      Object[] sample =
          IntStream.range(0, groups.size() / step).mapToObj(i -> groups.get(i * step)).toArray();
      bytesWhenMeasured = SizeEstimator.estimate(sample) * step;
      rowsWhenMeasured = rows;
    }
    return (long) (bytesWhenMeasured * ((double) rows / Math.max(1, rowsWhenMeasured)));
  }
}
