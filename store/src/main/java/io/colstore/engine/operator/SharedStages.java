package io.colstore.engine.operator;

import io.colstore.engine.batch.MaterializedRows;
import io.colstore.engine.batch.MemoryReservation;
import io.colstore.engine.batch.Page;
import io.colstore.engine.batch.PageStore;
import io.colstore.engine.batch.SpillSpace;
import io.colstore.engine.physical.StageProgram;
import io.colstore.engine.physical.Task;
import io.colstore.memory.KeyBitmap;
import io.colstore.store.data.type.Type;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * The results of a program's stages in one JVM. Each is computed once, by all the threads that ask
 * for it meanwhile: they take morsels, or fixed shares, from one queue. If one of them fails or is
 * cancelled, the others start over, so each meets a real fault by itself. It is closed when no
 * thread uses it.
 *
 * <p>Time runs to the right. The last worker to finish puts the pages together.
 *
 * <pre>
 * thread 1   | morsel 0 | morsel 2 | waits                   | reads the result
 * thread 2     | morsel 1   | morsel 3   | joins the pages   | reads the result
 * thread 3                            | asks late, and waits | reads the result
 * </pre>
 */
public final class SharedStages implements AutoCloseable {
  private static final long POLL_MILLIS = 20;

  /** One try at a stage. Its fields are guarded by the {@link SharedStages}. */
  private static final class Attempt {
    final AtomicInteger next = new AtomicInteger();
    final PageStore store;
    final MemoryReservation reservation = new MemoryReservation();

    /** What each worker collected, by fixed share. Without those, all are in the first. */
    final SortedMap<Integer, List<List<PageList>>> pieces = new TreeMap<>();

    int workers;

    /** Whether a worker has seen the queue's end, so that no other need join. */
    boolean exhausted;

    volatile boolean failed;
    @Nullable StageResult result;

    Attempt(SpillSpace spill) {
      store = new PageStore(spill);
    }

    void free() {
      reservation.close();
      store.close();
    }

    List<PageList> partitions(StageProgram program, int stage) {
      return PageList.merge(
          program.types(stage),
          program.stages().get(stage).partitioning().count(),
          pieces.values().stream().flatMap(List::stream).toList());
    }

    /** One of so many morsels or fixed shares that no worker has taken, or -1. */
    int take(int count) {
      int taken = next.getAndIncrement();
      return taken < count && !failed ? taken : -1;
    }
  }

  private final Map<Integer, Attempt> attempts = new HashMap<>();
  private final Map<List<Integer>, KeyBitmap> keys = new ConcurrentHashMap<>();
  private final MemoryReservation keysReservation = new MemoryReservation();

  /** A task's pipeline. The thread first takes part in computing whatever the stage needs. */
  public Pipeline open(StageProgram common, int stage, Task task, WorkerContext worker) {
    return new Pipeline(stage, context(common, task, worker), Pipeline.Morsels.of(task.portion()));
  }

  /** A task's pages of an exchanged stage. The store must stay open until they are taken. */
  public Iterator<Parcel> send(
      StageProgram common, int stage, Task task, WorkerContext worker, PageStore store) {
    List<PageList> pages =
        StageOutput.collect(
            stage,
            context(common, task, worker),
            Pipeline.Morsels.of(task.portion()),
            common.keyColumns(stage),
            store);
    return Parcel.of(task.number(), pages, common.stages().get(stage).partitioning().count());
  }

  private OperatorContext context(StageProgram common, Task task, WorkerContext worker) {
    return new OperatorContext(
        common.of(task),
        worker,
        this,
        context(common, worker).results(),
        new FetchedPages(common, task.fetches(), worker));
  }

  private OperatorContext context(StageProgram program, WorkerContext worker) {
    return new OperatorContext(
        program, worker, this, stage -> result(stage, context(program, worker)), null);
  }

  /** Does what work is left of a stage, and waits for no other thread. */
  void help(int stage, StageProgram program, WorkerContext worker) {
    help(stage, context(program, worker));
  }

  /** The values of one of an exchanged stage's {@link StageProgram#keyColumns}. */
  KeyBitmap keys(int stage, int column, OperatorContext context) {
    return keys.computeIfAbsent(
        List.of(stage, column),
        _ -> {
          int partition = context.program().stages().get(stage).partitioning().count() + column;
          List<Type> type = List.of(context.program().types(stage).get(column));
          try (PageStore store = context.newStore()) {
            return Parcel.receive(
                    stage, Task.Fetch.of(partition, partition + 1), type, context.worker(), store)
                .getFirst()
                .bitmap(0, keysReservation);
          }
        });
  }

  /** Takes the result of a stage as given. */
  public synchronized void put(
      StageProgram program, int stage, List<MaterializedRows> pieces, SpillSpace spill) {
    Attempt attempt = new Attempt(spill);
    attempt.exhausted = true;
    List<Page> pages =
        pieces.stream().<Page>map(rows -> new Page.Decoded(rows, rows.struct().bytes())).toList();
    attempt.result =
        new StageResult(
            program,
            stage,
            List.of(new PageList(program.types(stage), pages)),
            attempt.store,
            attempt.reservation);
    attempts.put(stage, attempt);
  }

  private StageResult result(int stage, OperatorContext context) {
    while (true) {
      StageResult result = await(help(stage, context), context);
      if (result != null) {
        return result;
      }
    }
  }

  /** Takes part in the present try at a stage, unless others have taken all its work. */
  private Attempt help(int stage, OperatorContext context) {
    Attempt attempt;
    boolean joins;
    synchronized (this) {
      attempt = attempts.computeIfAbsent(stage, _ -> new Attempt(context.worker().spill()));
      joins = !attempt.exhausted;
      attempt.workers += joins ? 1 : 0;
    }
    if (joins) {
      work(stage, attempt, context);
    }
    return attempt;
  }

  private void work(int stage, Attempt attempt, OperatorContext context) {
    boolean sound = false;
    boolean left = false;
    try {
      int fixedShares = context.program().fixedShares();
      if (context.isFetched(stage)) {
        fetch(stage, attempt, context);
      } else if (context.program().hasFixedShares(stage)) {
        for (int share = attempt.take(fixedShares); share >= 0; share = attempt.take(fixedShares)) {
          add(
              attempt,
              share,
              StageOutput.collect(
                  stage,
                  context,
                  Pipeline.Morsels.of(new Task.Share(share, fixedShares, true)),
                  Set.of(),
                  attempt.store));
        }
      } else {
        add(
            attempt,
            0,
            StageOutput.collect(stage, context, attempt::take, Set.of(), attempt.store));
      }
      boolean finishes;
      synchronized (this) {
        attempt.exhausted = true;
        left = true;
        finishes = --attempt.workers == 0 && !attempt.failed;
      }
      if (finishes) {
        StageProgram program = context.program();

        StageResult result =
            new StageResult(
                program,
                stage,
                attempt.partitions(program, stage),
                attempt.store,
                attempt.reservation);
        synchronized (this) {
          attempt.pieces.clear();
          attempt.result = result;
        }
      }
      sound = true;
    } finally {
      leave(stage, attempt, sound, left);
    }
  }

  private void fetch(int stage, Attempt attempt, OperatorContext context) {
    if (attempt.take(1) == 0) {
      Task.Fetch all =
          Task.Fetch.of(0, context.program().stages().get(stage).partitioning().count());
      add(
          attempt,
          0,
          Parcel.receive(
              stage, all, context.program().types(stage), context.worker(), attempt.store));
    }
  }

  private synchronized void add(Attempt attempt, int share, List<PageList> partitions) {
    attempt.pieces.computeIfAbsent(share, _ -> new ArrayList<>()).add(partitions);
  }

  private synchronized void leave(int stage, Attempt attempt, boolean sound, boolean left) {
    attempt.workers -= left ? 0 : 1;
    if (!sound && attempt.result == null) {
      attempt.failed = true;
      attempts.remove(stage, attempt);
    }
    if (attempt.failed && attempt.workers == 0) {
      attempt.free();
    }
    notifyAll();
  }

  /** The attempt's result, or null if it failed. */
  private @Nullable StageResult await(Attempt attempt, OperatorContext context) {
    while (true) {
      try {
        synchronized (this) {
          if (attempt.result == null && !attempt.failed) {
            wait(POLL_MILLIS);
          }
          if (attempt.result != null || attempt.failed) {
            return attempt.result;
          }
        }
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
        context.checkCancelled().run();
        throw new CancellationException("The query was interrupted.");
      }
      // The check may block, so it runs without the lock.
      context.checkCancelled().run();
    }
  }

  @Override
  public synchronized void close() {
    attempts.values().forEach(Attempt::free);
    attempts.clear();
    keys.clear();
    keysReservation.close();
  }
}
