package io.colstore.engine.runtime;

import io.colstore.engine.batch.Batch;
import io.colstore.engine.physical.QueryResources;
import io.colstore.engine.physical.Stage;
import io.colstore.engine.physical.StageInput;
import io.colstore.engine.physical.StageProgram;
import io.colstore.engine.physical.Step;
import io.colstore.engine.physical.Task;
import io.colstore.store.read.scan.Slice;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Divides a stage among tasks. In one JVM there is one for each core. On a cluster each has a
 * stretch of one table's segments or keys, or some partitions of an exchange.
 */
final class TaskPlanner {
  /** Beyond one for each core, a task is worth its cost if it has so many morsels. */
  private static final int MORSELS_PER_TASK = 16;

  private final StageProgram program;
  private final QueryResources resources;
  private final Map<Integer, Shuffle.Sizes> sizes;
  private final List<Task> tasks = new ArrayList<>();

  /** {@code sizes} has those of the exchanged stages that have run. */
  TaskPlanner(StageProgram program, QueryResources resources, Map<Integer, Shuffle.Sizes> sizes) {
    this.program = program;
    this.resources = resources;
    this.sizes = sizes;
  }

  /** At least one task. Their rows, one task after the other, are in the order of the morsels. */
  List<Task> plan(int index) {
    if (resources.processes() == 1) {
      // The tasks also share the work of the earlier stages. Taking turns balances it.
      int count =
          forCores(program.stages().stream().limit(index + 1L).mapToDouble(Stage::work).sum());
      for (int i = 0; i < count; i++) {
        add(new Task.Share(i, count, !program.givesMorselsInOrder()), Map.of(), Map.of());
      }
    } else {
      divide(index, stage(index).mostTasks(), Map.of());
    }
    return tasks;
  }

  private Stage stage(int index) {
    return program.stages().get(index);
  }

  private int forCores(double work) {
    return (int) Math.clamp(work / resources.morselRows(), 1, resources.parallelism());
  }

  private void add(
      Task.Portion portion, Map<Integer, Task.Input> inputs, Map<Integer, Task.Fetch> fetches) {
    tasks.add(new Task(tasks.size(), portion, inputs, fetches));
  }

  /** {@code unions} leads from the stage that the tasks run to this one. */
  private void divide(int index, double most, Map<Integer, Task.Input> unions) {
    Stage stage = stage(index);
    double work = work(index);
    if (stage.input() instanceof StageInput.Union) {
      for (int branch : stage.branches()) {
        divide(
            branch,
            most * (work(branch) + 1) / (work + 1),
            with(unions, index, new Task.Input(List.of(), List.of(), branch)));
      }
      return;
    }
    int segments = inside(index).stream().mapToInt(each -> stage(each).parts().size()).sum();
    double several =
        Math.min(work / resources.morselRows() / MORSELS_PER_TASK, resources.tasksPerStage());
    double wanted =
        Math.max(Math.max(forCores(work), several), resources.leastTasks(work, segments));
    int count = (int) Math.max(1, Math.min(wanted, Math.ceil(most)));
    if (!stage.cuts().isEmpty()) {
      byKeys(index, Math.min(count, stage.cuts().size() + 1), unions);
    } else if (stage.input() instanceof StageInput.Scan scan) {
      byRows(index, scan, count, unions);
    } else if (!fetchedBy(stage).isEmpty()) {
      for (Map<Integer, Task.Fetch> fetches :
          new PartitionShares(program, stage, fetchedBy(stage)).of(count)) {
        Task.Fetch any = fetches.values().iterator().next();
        add(new Task.Between(any.from(), any.to()), unions, fetches);
      }
    } else {
      for (int i = 0; i < count; i++) {
        add(new Task.Share(i, count, false), unions, Map.of());
      }
    }
  }

  /** A stage, and the branches and local stages that run inside it. */
  private List<Integer> inside(int index) {
    Stream<Integer> local = stage(index).needs().stream().filter(need -> stage(need).local());
    Stream<Integer> below = Stream.concat(local, stage(index).branches().stream());
    return Stream.concat(Stream.of(index), below.distinct().flatMap(each -> inside(each).stream()))
        .distinct()
        .toList();
  }

  /** The rows that a stage looks at, with those that it fetches as they were counted. */
  private double work(int index) {
    double work = 0;
    for (int each : inside(index)) {
      Stage stage = stage(each);
      Map<Integer, Shuffle.Sizes> fetched = fetchedBy(stage);
      work += stage.work() + fetched.values().stream().mapToLong(Shuffle.Sizes::rows).sum();
      work -= fetched.containsKey(stage.source()) ? stage(stage.source()).rows() : 0;
    }
    return work;
  }

  /** The exchanged stages of which each morsel of a stage has one partition. */
  private Map<Integer, Shuffle.Sizes> fetchedBy(Stage stage) {
    Step.Join join = stage.joinByPartition();
    Map<Integer, Shuffle.Sizes> fetched = new HashMap<>(sizes);
    fetched.keySet().retainAll(List.of(stage.source(), join == null ? -1 : join.stage()));
    return fetched;
  }

  private void byRows(int index, StageInput.Scan scan, int count, Map<Integer, Task.Input> unions) {
    List<StageInput.Part> all = scan.parts();
    List<List<StageInput.Part>> shares =
        Stream.<List<StageInput.Part>>generate(ArrayList::new).limit(count).toList();
    // Opening a segment costs about as much as reading one batch of it.
    long total = all.stream().mapToLong(part -> (long) part.slice().rows() + Batch.MAX_ROWS).sum();
    long each = Math.ceilDiv(total, count);
    long done = 0;
    for (StageInput.Part part : all) {
      Slice slice = part.slice();
      for (int from = slice.from(); from < slice.to(); ) {
        long room = Math.ceilDiv(each - done % each, Batch.MAX_ROWS) * Batch.MAX_ROWS;
        int to = (int) Math.min(slice.to(), from + room);
        shares
            .get((int) (done / each))
            .add(new StageInput.Part(slice.cut(from, to), part.statistics()));
        done += to - from;
        from = to;
      }
      done += Batch.MAX_ROWS;
    }
    for (int i = 0; i < count; i++) {
      if (i == 0 || !shares.get(i).isEmpty()) {
        add(
            Task.Share.ALL,
            with(unions, index, new Task.Input(shares.get(i), List.of(), -1)),
            Map.of());
      }
    }
  }

  /** A task gets the cuts around its morsels too, and leaves out the two ranges beyond those. */
  private void byKeys(int index, int count, Map<Integer, Task.Input> unions) {
    List<Long> cuts = stage(index).cuts();
    IntUnaryOperator start = task -> (int) ((cuts.size() + 1L) * task / count);
    List<Long> borders =
        IntStream.range(1, count).mapToObj(task -> cuts.get(start.applyAsInt(task) - 1)).toList();
    Map<Integer, List<List<Integer>>> parts = new HashMap<>();
    for (int each : inside(index)) {
      parts.put(
          each,
          stage(each).input() instanceof StageInput.Scan scan
              ? scan.partsByRange(borders)
              : Collections.nCopies(count, List.of()));
    }
    for (int i = 0; i < count; i++) {
      int task = i;
      int from = start.applyAsInt(task);
      int to = start.applyAsInt(task + 1);
      List<Long> own = List.copyOf(cuts.subList(Math.max(0, from - 1), Math.min(to, cuts.size())));
      Map<Integer, Task.Input> inputs = new HashMap<>(unions);
      parts.forEach(
          (each, byTask) ->
              inputs.put(
                  each,
                  new Task.Input(
                      byTask.get(task).stream().map(stage(each).parts()::get).toList(), own, -1)));
      int first = Math.min(from, 1);
      add(new Task.Between(first, first + to - from), inputs, Map.of());
    }
  }

  private static Map<Integer, Task.Input> with(
      Map<Integer, Task.Input> inputs, int stage, Task.Input input) {
    Map<Integer, Task.Input> more = new HashMap<>(inputs);
    more.put(stage, input);
    return more;
  }
}
