package io.colstore.engine.runtime;

import static java.util.Objects.requireNonNull;

import io.colstore.engine.logical.Relation;
import io.colstore.engine.physical.Stage;
import io.colstore.engine.physical.StageProgram;
import io.colstore.engine.physical.Step;
import io.colstore.engine.physical.Task;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * Shares out the partitions that a stage fetches by their real sizes. Small neighbours go to one
 * task, and a join splits a large one by the tasks that sent it.
 *
 * <pre>
 * left side    p0 p1 | p2 from tasks 0 to 3 | p2 from tasks 4 to 7 | p3 p4 p5
 * right side   p0 p1 | p2                   | p2                   | p3 p4 p5
 * </pre>
 */
final class PartitionShares {
  private final Map<Integer, Shuffle.Sizes> sides;
  private final int partitions;

  /** The sides whose rows may meet the other side in several tasks. */
  private final List<Integer> splittable = new ArrayList<>();

  /** {@code sides} has the one or two stages that are fetched. */
  PartitionShares(StageProgram program, Stage stage, Map<Integer, Shuffle.Sizes> sides) {
    this.sides = sides;
    partitions = program.stages().get(sides.keySet().iterator().next()).partitioning().count();
    Step.Join join = stage.joinByPartition();
    for (int side : sides.keySet()) {
      // Whether a left row has any match can only be told from all right rows.
      if (join != null && (side != join.stage() || join.kind() == Relation.Join.Kind.INNER)) {
        splittable.add(side);
      }
    }
  }

  /** What each of about so many tasks fetches, in the order of the partitions. */
  List<Map<Integer, Task.Fetch>> of(int tasks) {
    long[] rows = IntStream.range(0, partitions).mapToLong(this::rows).toArray();
    long each = LongStream.of(rows).sum() / tasks + 1;
    List<Map<Integer, Task.Fetch>> shares = new ArrayList<>();
    for (Task.Fetch stretch : stretches(rows, each, Task.Fetch::of)) {
      List<Map<Integer, Task.Fetch>> pieces = List.of(Map.of());
      for (int side : sides.keySet()) {
        List<Task.Fetch> split = split(side, stretch, each);
        pieces =
            pieces.stream()
                .flatMap(others -> split.stream().map(own -> with(others, side, own)))
                .toList();
      }
      shares.addAll(pieces);
    }
    return shares;
  }

  private long rows(int partition) {
    return sides.values().stream().mapToLong(side -> side.rowsByPartition()[partition]).sum();
  }

  private List<Task.Fetch> split(int side, Task.Fetch all, long each) {
    Shuffle.Sizes sizes = requireNonNull(sides.get(side));
    long rows = sizes.rowsByPartition()[all.from()];
    if (!splittable.contains(side) || all.to() > all.from() + 1 || rows < each + each / 2) {
      return List.of(all);
    }
    long[] bytes = sizes.bytesByTask().apply(all.from());
    return stretches(
        bytes,
        (long) ((double) LongStream.of(bytes).sum() * each / rows),
        (from, to) -> new Task.Fetch(all.from(), all.to(), from, to));
  }

  /**
   * Cuts all of some sizes into stretches that each come as near to a sum as their order lets them.
   */
  private static List<Task.Fetch> stretches(
      long[] sizes, long each, BiFunction<Integer, Integer, Task.Fetch> stretch) {
    List<Task.Fetch> stretches = new ArrayList<>();
    int from = 0;
    long taken = 0;
    for (int i = 0; i < sizes.length; taken += sizes[i++]) {
      if (i > from && (taken + sizes[i] / 2 > each || sizes[i] > each)) {
        stretches.add(stretch.apply(from, i));
        from = i;
        taken = 0;
      }
    }
    stretches.add(stretch.apply(from, sizes.length));
    return stretches;
  }

  private static Map<Integer, Task.Fetch> with(
      Map<Integer, Task.Fetch> others, int side, Task.Fetch fetch) {
    Map<Integer, Task.Fetch> all = new HashMap<>(others);
    all.put(side, fetch);
    return all;
  }
}
