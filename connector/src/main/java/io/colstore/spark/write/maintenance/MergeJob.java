package io.colstore.spark.write.maintenance;

import io.colstore.spark.session.SessionSettings;
import io.colstore.spark.shim.ClusterInternals;
import io.colstore.spark.write.cluster.Envelope;
import io.colstore.store.error.ColstoreException;
import io.colstore.store.io.Storage;
import io.colstore.store.maintenance.merge.MergeStep;
import java.io.Serializable;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import org.apache.spark.SimpleFutureAction;
import org.apache.spark.SparkContext;
import org.apache.spark.api.java.JavaSparkContext;
import org.jspecify.annotations.Nullable;
import scala.Function1;
import scala.jdk.javaapi.CollectionConverters;
import scala.runtime.BoxedUnit;

/**
 * One Spark job, with a task for each of some merge steps. Its creator closes it, which cancels
 * what still runs and discards what was not committed.
 */
final class MergeJob implements AutoCloseable {
  private static final long POLL_MILLIS = 50;
  private static final Duration GRACE = Duration.ofSeconds(10);

  private record Done(MergeStep step, MergeStep.Output output) {}

  private record Task(Storage storage, SessionSettings settings)
      implements Function1<
              scala.collection.Iterator<Envelope<MergeStep>>, Envelope<MergeStep.Output>>,
          Serializable {
    @Override
    public Envelope<MergeStep.Output> apply(scala.collection.Iterator<Envelope<MergeStep>> steps) {
      settings.limitMemory();
      return new Envelope<>(steps.next().content().run(storage));
    }
  }

  private final SparkContext context;
  private final Storage storage;
  private final List<MergeStep> steps;
  private final BlockingQueue<Done> arrived = new LinkedBlockingQueue<>();
  private @Nullable SimpleFutureAction<?> job;
  private boolean closed;

  MergeJob(SparkContext context, Storage storage, List<MergeStep> steps) {
    this.context = context;
    this.storage = storage;
    this.steps = steps;
  }

  /** Hands each output to {@code commit} as it arrives, in the calling thread. */
  void run(
      SessionSettings settings,
      String description,
      BiConsumer<MergeStep, MergeStep.Output> commit) {
    SimpleFutureAction<?> running =
        ClusterInternals.keepingJobProperties(context, () -> submit(settings, description));
    job = running;
    for (int left = steps.size(); left > 0; left--) {
      Done done = next(running);
      commit.accept(done.step, done.output);
    }
  }

  private SimpleFutureAction<?> submit(SessionSettings settings, String text) {
    context.setJobDescription(text);
    context.setInterruptOnCancel(true);
    List<Object> partitions = IntStream.range(0, steps.size()).<Object>mapToObj(i -> i).toList();
    List<Envelope<MergeStep>> envelopes = steps.stream().map(Envelope::new).toList();
    return context.submitJob(
        JavaSparkContext.fromSparkContext(context).parallelize(envelopes, steps.size()).rdd(),
        new Task(storage, settings),
        CollectionConverters.asScala(partitions).toSeq(),
        (index, output) -> arrive(new Done(steps.get((Integer) index), output.content())),
        () -> BoxedUnit.UNIT);
  }

  private synchronized BoxedUnit arrive(Done done) {
    if (closed) {
      done.output.discard(storage);
    } else {
      arrived.add(done);
    }
    return BoxedUnit.UNIT;
  }

  private Done next(SimpleFutureAction<?> running) {
    try {
      while (!context.isStopped()) {
        Done done = arrived.poll(POLL_MILLIS, TimeUnit.MILLISECONDS);
        if (done != null) {
          return done;
        }
        if (running.isCompleted() && running.value().get().isFailure()) {
          Throwable cause = running.value().get().failed().get();
          throw new ColstoreException(
              "The merge of " + storage.location() + " failed: " + cause.getMessage(), cause);
        }
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    throw new CancellationException("The merge of " + storage.location() + " was stopped.");
  }

  @Override
  public void close() {
    synchronized (this) {
      closed = true;
      arrived.forEach(done -> done.output.discard(storage));
    }
    if (job != null && !endsSoon(job)) {
      job.cancel();
    }
  }

  /**
   * Spark does not tell when a cancelled task has stopped, and one that outlives a DROP or RENAME
   * makes the table's directory again. So tasks get some time to end by themselves.
   */
  private boolean endsSoon(SimpleFutureAction<?> running) {
    long start = System.nanoTime();
    while (!running.isCompleted() && !context.isStopped()) {
      if (System.nanoTime() - start > GRACE.toNanos()) {
        return false;
      }
      // Unlike a sleep, this waits in an interrupted thread too.
      new CompletableFuture<>().completeOnTimeout(true, POLL_MILLIS, TimeUnit.MILLISECONDS).join();
    }
    return true;
  }
}
