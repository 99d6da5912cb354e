package io.colstore.it.cluster;

import static io.colstore.it.cluster.Workload.require;

import io.colstore.it.harness.Answers;
import java.io.File;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeoutException;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.apache.spark.ExecutorLostFailure;
import org.apache.spark.SparkEnv;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerJobStart;
import org.apache.spark.scheduler.SparkListenerTaskEnd;
import org.apache.spark.scheduler.SparkListenerTaskStart;
import org.apache.spark.scheduler.TaskLocality;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.types.DataTypes;

/**
 * The workload as a job for {@code spark-submit}, given a warehouse and a directory for itself. On
 * S3 it checks where tasks run, and elsewhere it kills and stalls its own executors.
 */
public final class ClusterJob extends SparkListener {
  static final String PASSED = "Every answer was right.";

  private final SparkSession spark;
  private final Workload workload;
  private final Queue<SparkListenerTaskEnd> tasks = new ConcurrentLinkedQueue<>();
  private final Queue<String> jobs = new ConcurrentLinkedQueue<>();
  private volatile Map<String, Long> doomed = Map.of();

  private ClusterJob(SparkSession spark, String warehouse) {
    this.spark = spark;
    workload = Workload.in(spark, "shared", warehouse);
    spark.sparkContext().addSparkListener(this);
  }

  public static void main(String[] args) throws Exception {
    try (SparkSession spark = SparkSession.builder().getOrCreate()) {
      // Only the session has them, so colstore must carry them to the executors.
      S3Server.CREDENTIALS.forEach(spark.conf()::set);
      ClusterJob job = new ClusterJob(spark, args[0]);
      job.executors();
      job.live();
      if (args[0].startsWith(S3Server.BUCKET)) {
        job.readWhereCached();
      } else {
        job.speculate();
        job.loseExecutors(new File(args[1], "killed"));
        job.loseHalfOfAnExchange();
      }
    }
    System.out.println(PASSED);
  }

  @Override
  public void onJobStart(SparkListenerJobStart job) {
    jobs.add(job.properties().getProperty("spark.job.description", ""));
  }

  @Override
  public void onTaskStart(SparkListenerTaskStart task) {
    Long process = doomed.get(task.taskInfo().executorId());
    if (process != null) {
      ProcessHandle.of(process).ifPresent(ProcessHandle::destroyForcibly);
    }
  }

  @Override
  public void onTaskEnd(SparkListenerTaskEnd task) {
    tasks.add(task);
  }

  private void live() throws TimeoutException {
    workload.create();
    workload.change();
    workload.tidy();
    spark.sparkContext().listenerBus().waitUntilEmpty();
    require(jobs.stream().anyMatch(job -> job.startsWith("colstore: merge")), "merges ran as jobs");
  }

  private void readWhereCached() throws TimeoutException {
    for (String query : List.of(Workload.JOIN, "SELECT id, note FROM %1$sfacts")) {
      var read = workload.sql(query);
      System.out.println(read.queryExecution());
      List<Map<Integer, String>> places = new ArrayList<>();
      for (int round = 0; round < 3; round++) {
        List<SparkListenerTaskEnd> ran = tasksOf(() -> workload.sql(query).collectAsList());
        require(ran.size() == 2, "two tasks ran, and not " + ran.size());
        require(
            ran.stream()
                .allMatch(
                    task -> task.taskInfo().taskLocality().equals(TaskLocality.PROCESS_LOCAL())),
            "tasks ran where they preferred");
        places.add(
            ran.stream()
                .collect(
                    Collectors.toMap(
                        task -> task.taskInfo().index(), task -> task.taskInfo().executorId())));
      }
      require(places.stream().distinct().count() == 1, "tasks keep their executors: " + places);
    }
    var plan = workload.sql("SELECT id, note FROM %1$sfacts").queryExecution().toRdd();
    String preferred = spark.sparkContext().getPreferredLocs(plan, 0).toString();
    require(preferred.contains("executor_127.0.0."), "a task prefers an executor: " + preferred);
  }

  private void speculate() throws Exception {
    long stalled = executors().values().iterator().next();
    Predicate<SparkListenerTaskEnd> won =
        task -> task.taskInfo().speculative() && task.taskInfo().successful();
    Runnable copy =
        () -> workload.sql("CREATE TABLE %1$scopy USING colstore AS SELECT * FROM %1$sfacts");
    signal("-STOP", stalled);
    try {
      require(tasksOf(copy).stream().anyMatch(won), "a speculative task wrote");
    } finally {
      signal("-CONT", stalled);
    }
    executors();
    Answers.requireSameTable(
        "a speculative write", spark.table("facts"), workload.sql("SELECT * FROM %1$scopy"));
  }

  private void loseExecutors(File marker) throws Exception {
    Predicate<SparkListenerTaskEnd> lost = task -> task.reason() instanceof ExecutorLostFailure;
    UDF1<Long, Long> fatal =
        id -> {
          if (id == Workload.ROWS - 1 && marker.createNewFile()) {
            Runtime.getRuntime().halt(137);
          }
          return id;
        };
    spark.udf().register("fatal", fatal, DataTypes.LongType);
    String rows = Workload.facts(0, Workload.ROWS);
    String overwrite =
        "INSERT OVERWRITE %1$sfacts SELECT fatal(id), shop, amount, note FROM (" + rows + ")";
    require(tasksOf(() -> workload.sql(overwrite)).stream().anyMatch(lost), "a writer died");
    workload.expect(rows);

    // Stopped first, so that its task cannot end before it is killed.
    List<Row> expected = spark.sql(Workload.JOIN.formatted("")).collectAsList();
    Map.Entry<String, Long> victim = executors().entrySet().iterator().next();
    signal("-STOP", victim.getValue());
    doomed = Map.ofEntries(victim);
    Runnable join =
        () ->
            Answers.requireSame("the join", expected, workload.sql(Workload.JOIN).collectAsList());
    require(tasksOf(join).stream().anyMatch(lost), "an executor died in a pushed join");
    workload.compare();
  }

  private void loseHalfOfAnExchange() throws Exception {
    String ranks = "SELECT id + rank() OVER (PARTITION BY shop ORDER BY amount) FROM %1$sfacts";
    Function<Dataset<Row>, JavaRDD<Long>> numbers =
        rows -> rows.javaRDD().map(row -> row.getLong(0));
    long expected = numbers.apply(spark.sql(ranks.formatted(""))).reduce(Long::sum);
    doomed = Map.of();
    Map.Entry<String, Long> victim = executors().entrySet().iterator().next();
    spark.conf().set("spark.colstore.testing.morselRows", 1024);

    // Making the RDD writes the exchange.
    List<JavaRDD<Long>> made = new ArrayList<>();
    List<SparkListenerTaskEnd> written =
        tasksOf(() -> made.add(numbers.apply(workload.sql(ranks))));
    long lost =
        written.stream()
            .filter(task -> task.taskInfo().executorId().equals(victim.getKey()))
            .count();
    ProcessHandle.of(victim.getValue()).ifPresent(ProcessHandle::destroyForcibly);
    List<SparkListenerTaskEnd> read =
        tasksOf(
            () -> require(made.getFirst().reduce(Long::sum) == expected, "the ranks are right"));

    long again =
        read.stream()
            .filter(
                task -> task.taskType().equals("ShuffleMapTask") && task.taskInfo().successful())
            .count();
    require(
        written.size() > 2 && again == lost,
        "%d of %d tasks were lost, and %d ran again".formatted(lost, written.size(), again));
  }

  private List<SparkListenerTaskEnd> tasksOf(Runnable work) throws TimeoutException {
    spark.sparkContext().listenerBus().waitUntilEmpty();
    tasks.clear();
    work.run();
    spark.sparkContext().listenerBus().waitUntilEmpty();
    return List.copyOf(tasks);
  }

  /** Waits until both executors take tasks, and returns the process of each. */
  private Map<String, Long> executors() throws InterruptedException {
    while (true) {
      Map<String, Long> found =
          JavaSparkContext.fromSparkContext(spark.sparkContext())
              .parallelize(List.of(1, 2), 2)
              .map(_ -> SparkEnv.get().executorId() + " " + ProcessHandle.current().pid())
              .collect()
              .stream()
              .distinct()
              .map(words -> words.split(" "))
              .collect(Collectors.toMap(words -> words[0], words -> Long.valueOf(words[1])));
      if (found.size() == 2) {
        return found;
      }
      Thread.sleep(500);
    }
  }

  private static void signal(String name, long process) throws IOException, InterruptedException {
    int status = new ProcessBuilder("sh", "-c", "kill " + name + " " + process).start().waitFor();
    require(status == 0, "an executor took the signal " + name);
  }
}
