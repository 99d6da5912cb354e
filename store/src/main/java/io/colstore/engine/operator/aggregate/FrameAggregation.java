package io.colstore.engine.operator.aggregate;

import io.colstore.engine.batch.Batch;
import io.colstore.engine.batch.VectorBuffer;
import io.colstore.engine.logical.Measure;
import io.colstore.store.data.vector.RowSelection;
import io.colstore.store.data.vector.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.Stream;

/** One measure over the frames of a window. Each frame is a group, and rows are added in order. */
public final class FrameAggregation {
  private final Accumulator accumulator;
  private final List<Vector> arguments;
  private final List<VectorBuffer> buffers;
  private final RowSelection order;
  private final Runnable checkCancelled;

  /** The pairs of a row and a group that are yet to be added. */
  private final int[] positions = new int[Batch.MAX_ROWS];

  private final int[] groupOf = new int[Batch.MAX_ROWS];
  private int pending;
  private long[] rows = {};
  private int groups;

  /** The arguments are by position, and {@code order} has the position of each place. */
  public FrameAggregation(
      Measure measure, List<Vector> arguments, RowSelection order, Runnable checkCancelled) {
    accumulator = Accumulator.of(measure, false);
    this.arguments = arguments;
    buffers = Stream.generate(VectorBuffer::new).limit(arguments.size()).toList();
    this.order = order;
    this.checkCancelled = checkCancelled;
  }

  /** Adds the group of the rows from one place up to another, and returns its number. */
  public int addGroup(int from, int to) {
    if (groups == rows.length) {
      rows = Arrays.copyOf(rows, Math.max(1, 2 * groups));
      accumulator.grow(rows.length);
    }
    rows[groups] = Math.max(0, to - from);
    for (int place = from; place < to; place++) {
      positions[pending] = order.get(place);
      groupOf[pending++] = groups;
      if (pending == positions.length) {
        flush();
      }
    }
    return groups++;
  }

  private void flush() {
    checkCancelled.run();
    List<Vector> values = new ArrayList<>();
    for (int i = 0; i < arguments.size(); i++) {
      values.add(buffers.get(i).gather(arguments.get(i), RowSelection.at(positions, pending)));
    }
    if (pending > 0) {
      accumulator.add(values, groupOf, pending, false);
    }
    pending = 0;
  }

  /** Makes each group but the given ones take in all that the group before it then has. */
  public void accumulate(BitSet starts) {
    flush();
    for (int group = 1; group < groups; group++) {
      if (!starts.get(group)) {
        rows[group] += rows[group - 1];
        ((BasicAccumulator) accumulator).takeInPrevious(group);
      }
    }
  }

  /** The result of each group. */
  public Vector finish() {
    flush();
    return accumulator.finish(rows, groups, false).getFirst();
  }
}
