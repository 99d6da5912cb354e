package io.colstore.engine.operator;

import io.colstore.engine.batch.Batch;
import io.colstore.engine.batch.MaterializedRows;
import io.colstore.engine.batch.MemoryReservation;
import io.colstore.engine.batch.RowOrder;
import io.colstore.engine.batch.VectorBuffer;
import io.colstore.engine.physical.Step;
import io.colstore.store.data.predicate.Predicate;
import io.colstore.store.data.predicate.SqlFilter;
import io.colstore.store.data.type.Field;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.type.Value;
import io.colstore.store.data.vector.RowSelection;
import io.colstore.store.data.vector.Vector;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Runs a {@link Step.TopN}. It gathers rows, and now and then sorts them and keeps the first. The
 * last one kept is a bound: a row that is no better is dropped before the rest is decoded.
 *
 * <p>With {@code ORDER BY x LIMIT 2}, it sorts whenever it has four rows or more:
 *
 * <pre>
 * input          gathered   after sorting
 * 7 3 9 5        7 3 9 5    3 5             the bound is 5
 * 8 4 5          3 5 4                      8 and 5 are dropped
 * the end                   3 4
 * </pre>
 */
final class TopNOperator implements Operator {
  private final Operator input;
  private final Step.TopN step;
  private final BatchEmitter output;
  private final Batch chosen;
  private final VectorBuffer chosenRows = new VectorBuffer();
  private final VectorBuffer tiedRows = new VectorBuffer();
  private final MemoryReservation reservation = new MemoryReservation();

  /** The types of the step's slots, and then of its keys. */
  private final List<Type> types;

  private List<Vector> columns;
  private int rows;

  /** Whether row {@code limit - 1} is the bound. */
  private boolean bounded;

  private boolean ended;

  TopNOperator(Operator input, Step.TopN step, OperatorContext context) {
    this.input = input;
    this.step = step;
    output = new BatchEmitter(step.slots(), context);
    chosen = context.newBatch();
    types =
        Stream.concat(step.slots().stream(), step.order().stream().map(Step.Order::slot))
            .map(slot -> context.program().slots().get(slot).type())
            .toList();
    columns = types.stream().map(Vector::of).toList();
  }

  @Override
  public @Nullable Batch next() {
    while (!ended && !isSatisfied()) {
      Batch batch = input.next();
      if (batch == null) {
        return null;
      }
      add(bounded ? withinBound(batch) : batch);
      if (rows / 2 >= step.limit()) {
        cut();
      }
    }
    return output.next();
  }

  @Override
  public boolean isSatisfied() {
    return step.limit() == 0 || (step.order().isEmpty() && rows >= step.limit());
  }

  private Vector key(int index) {
    return columns.get(step.slots().size() + index);
  }

  private Batch withinBound(Batch batch) {
    int last = (int) step.limit() - 1;
    int[] positions = chosenRows.ints(batch.size());
    int[] tied = tiedRows.ints(batch.size());
    Arrays.setAll(tied, row -> row);
    int count = 0;
    int ties = batch.size();
    // Each key is computed only for the rows that tie with the bound on those before it.
    for (int i = 0; i < step.order().size() && ties > 0; i++) {
      Step.Order order = step.order().get(i);
      Vector values = (i == 0 ? batch : chosen.select(batch, tied, ties)).key(order.slot());
      Vector bound = key(i);
      int compared = ties;
      ties = 0;
      for (int j = 0; j < compared; j++) {
        int sign = RowOrder.compare(order, values, j, bound, last);
        if (sign < 0) {
          positions[count++] = tied[j];
        } else if (sign == 0) {
          tied[ties++] = tied[j];
        }
      }
    }
    Arrays.sort(positions, 0, count);
    return chosen.select(batch, positions, count);
  }

  private void add(Batch batch) {
    int width = step.slots().size();
    for (int i = 0; i < columns.size() && batch.size() > 0; i++) {
      Vector values =
          i < width
              ? batch.stored(step.slots().get(i))
              : batch.key(step.order().get(i - width).slot());
      long bytes = values.bytes();
      reservation.add(bytes);
      MaterializedRows.checkRoom(columns.get(i), bytes);
      columns.get(i).append(values, RowSelection.range(0, batch.size()));
    }
    rows += batch.size();
  }

  private void cut() {
    int[] order = RowOrder.sort(IntStream.range(0, rows).toArray(), step.order(), this::key);
    RowSelection kept = RowSelection.at(order, (int) Math.min(rows, step.limit()));
    List<Vector> sorted = types.stream().map(Vector::of).toList();
    for (int i = 0; i < sorted.size(); i++) {
      sorted.get(i).append(columns.get(i), kept);
    }
    columns = sorted;
    rows = kept.count();
    bounded = rows == step.limit() && rows > 0 && !step.order().isEmpty();
    reservation.set(columns.stream().mapToLong(Vector::bytes).sum());
  }

  /** The rows that can still be kept, if the first key is this field. */
  Predicate bound(Field field) {
    if (!bounded) {
      return Predicate.TRUE;
    }
    Step.Order order = step.order().getFirst();
    Predicate isNull = new Predicate.Null(field.id(), true);
    if (!(key(0).get((int) step.limit() - 1) instanceof Value.Scalar last)) {
      return order.nullsFirst() ? isNull : Predicate.TRUE;
    }
    Predicate values =
        order.descending()
            ? SqlFilter.less(field, last).whenFalse()
            : SqlFilter.lessOrEqual(field, last).whenTrue();
    return order.nullsFirst() ? Predicate.or(List.of(values, isNull)) : values;
  }

  @Override
  public boolean end() {
    ended = true;
    cut();
    output.start(new MaterializedRows(columns, rows));
    return true;
  }

  @Override
  public void close() {
    reservation.close();
  }
}
