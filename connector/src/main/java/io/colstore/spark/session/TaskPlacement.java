package io.colstore.spark.session;

import io.colstore.spark.shim.ClusterInternals;
import io.colstore.store.read.scan.Slice;
import io.colstore.store.read.scan.SliceSource;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SequencedMap;
import java.util.SequencedSet;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.apache.spark.SparkContext;

/**
 * Chooses executors for the tasks that read remote segments. A task goes where most of its rows
 * went before, since they are cached there, but no executor gets more than its share of a job.
 */
public final class TaskPlacement {
  private static final int MAX_REMEMBERED = 1 << 18;
  private static final TaskPlacement OF_DRIVER = new TaskPlacement();

  /** Where each segment was last sent, least recently read first. */
  private final SequencedMap<Long, String> homes = new LinkedHashMap<>();

  TaskPlacement() {}

  /**
   * For each task, given as the remote slices that it reads, the places that Spark should prefer.
   */
  public static List<List<String>> of(SparkContext context, List<List<Slice>> tasks) {
    boolean matters = !context.isLocal() && tasks.stream().anyMatch(task -> !task.isEmpty());
    return OF_DRIVER.assign(tasks, matters ? executors(context) : List.of());
  }

  private static List<String> executors(SparkContext context) {
    return ClusterInternals.executors(context).stream().map(ClusterInternals::location).toList();
  }

  List<List<String>> assign(List<List<Slice>> tasks, List<String> executors) {
    return executors.isEmpty()
        ? Collections.nCopies(tasks.size(), List.of())
        : share(tasks, executors).stream().map(List::of).toList();
  }

  private record Claim(int task, String executor, long rows) {}

  private synchronized List<String> share(List<List<Slice>> tasks, List<String> executors) {
    int most = Math.ceilDiv(tasks.size(), executors.size());
    Map<String, Integer> load = new HashMap<>();
    executors.forEach(executor -> load.put(executor, 0));
    List<String> chosen = new ArrayList<>(Collections.nCopies(tasks.size(), ""));
    for (Claim claim : claims(tasks)) {
      if (chosen.get(claim.task).isEmpty() && load.getOrDefault(claim.executor, most) < most) {
        chosen.set(claim.task, claim.executor);
        load.merge(claim.executor, 1, Integer::sum);
      }
    }
    SequencedSet<String> idlest =
        new TreeSet<>(
            Comparator.comparing((String executor) -> load.getOrDefault(executor, 0))
                .thenComparing(Comparator.naturalOrder()));
    idlest.addAll(executors);
    for (int task = 0; task < tasks.size(); task++) {
      if (chosen.get(task).isEmpty()) {
        String executor = idlest.removeFirst();
        chosen.set(task, executor);
        load.merge(executor, 1, Integer::sum);
        idlest.add(executor);
      }
      remember(tasks.get(task), chosen.get(task));
    }
    return chosen;
  }

  /** How many rows of each task each executor has had, most first. */
  private List<Claim> claims(List<List<Slice>> tasks) {
    return IntStream.range(0, tasks.size())
        .boxed()
        .flatMap(
            task -> {
              Map<String, Long> rows = new HashMap<>();
              for (Slice slice : tasks.get(task)) {
                String home = homes.get(slice.source().id());
                if (home != null) {
                  rows.merge(home, (long) slice.rows(), Long::sum);
                }
              }
              return rows.entrySet().stream()
                  .map(had -> new Claim(task, had.getKey(), had.getValue()));
            })
        .sorted(Comparator.comparingLong(Claim::rows).reversed())
        .toList();
  }

  private void remember(List<Slice> slices, String executor) {
    for (Slice slice : slices) {
      if (slice.source() instanceof SliceSource.OfSegment segment) {
        homes.putLast(segment.id(), executor);
      }
    }
    while (homes.size() > MAX_REMEMBERED) {
      homes.pollFirstEntry();
    }
  }
}
