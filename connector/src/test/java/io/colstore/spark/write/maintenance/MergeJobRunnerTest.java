package io.colstore.spark.write.maintenance;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.colstore.spark.testing.SparkTest;
import io.colstore.store.io.LocalStorage;
import io.colstore.store.maintenance.merge.MergeGoal;
import io.colstore.store.table.Table;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerJobStart;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class MergeJobRunnerTest extends SparkTest {
  private record Job(String description, int tasks) {}

  private final Queue<Job> started = new ConcurrentLinkedQueue<>();

  private final SparkListener listener =
      new SparkListener() {
        @Override
        public void onJobStart(SparkListenerJobStart job) {
          String description = job.properties().getProperty("spark.job.description", "");
          if (description.startsWith("colstore: merge " + path)) {
            started.add(new Job(description, job.stageInfos().head().numTasks()));
          }
        }
      };

  @BeforeEach
  void listen() {
    spark.sparkContext().addSparkListener(listener);
  }

  @AfterEach
  void stopListening() {
    spark.sparkContext().removeSparkListener(listener);
  }

  /** Writes runs that overlap in full, each of many segments. */
  private Table writeRuns(int runs, boolean autoMerge) {
    sql("SELECT id AS k FROM range(4000)")
        .repartition(runs)
        .write()
        .format("colstore")
        .options(Map.of("sortKey", "k", "segmentRows", "100", "deltaRows", "0"))
        .option("autoMerge", autoMerge)
        .save(path);
    return MergeJobRunner.table(new LocalStorage(directory));
  }

  private List<Job> mergeJobs() throws Exception {
    spark.sparkContext().listenerBus().waitUntilEmpty();
    return List.copyOf(started);
  }

  private void assertWhole() {
    assertThat(rows(load().selectExpr("count(*)", "sum(k)"))).containsExactly("4000 | 7998000");
  }

  @Test
  void aMergeOnRequestUsesEveryCoreAndKeepsTheCallersDescription() throws Exception {
    Table table = writeRuns(2, false);
    spark.sparkContext().setJobDescription("mine");
    table.merge(MergeGoal.FULL);
    assertThat(spark.sparkContext().getLocalProperty("spark.job.description")).isEqualTo("mine");
    spark.sparkContext().setJobDescription(null);
    assertThat(mergeJobs().stream().mapToInt(Job::tasks).max()).hasValue(2);
    assertWhole();
  }

  @Test
  void aBackgroundMergeLeavesHalfOfTheCores() throws Exception {
    writeRuns(8, true).awaitMerges();
    assertThat(mergeJobs()).isNotEmpty().allMatch(job -> job.tasks() == 1);
    assertWhole();
  }

  @Test
  void anInterruptEndsAMergeQuietly() {
    Table table = writeRuns(2, false);
    MergeJobRunner runner = new MergeJobRunner();
    Table interrupted =
        table.withRunner(
            (storage, steps, commit) ->
                runner.run(
                    storage, steps, commit.andThen((_, _) -> Thread.currentThread().interrupt())));
    assertThatThrownBy(() -> interrupted.merge(MergeGoal.FULL))
        .isInstanceOf(CancellationException.class);
    assertThat(Thread.interrupted()).isTrue();
    assertWhole();
  }
}
