package io.colstore.spark.write.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import io.colstore.spark.convert.ScalaSeqs;
import io.colstore.spark.testing.Sessions;
import io.colstore.spark.testing.SetUp;
import io.colstore.spark.testing.SparkTest;
import io.colstore.store.format.log.Snapshot;
import io.colstore.store.io.LocalStorage;
import io.colstore.store.maintenance.merge.Merger;
import io.colstore.store.maintenance.merge.SortedRuns;
import io.colstore.store.table.Table;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardWatchEventKinds;
import java.nio.file.WatchKey;
import java.nio.file.WatchService;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Collectors;
import org.apache.spark.SparkEnv;
import org.apache.spark.sql.DataFrameWriter;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Observation;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.storage.BlockId;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class SortedLoadTest extends SparkTest {
  private static final int ROWS = 300_000;
  private static final String IDS = "range(0, " + ROWS + ", 1, 3)";
  private static final String SCATTERED = "SELECT id * 7919 % 300007 AS k, id AS v FROM " + IDS;

  private static final AtomicBoolean LOSE_BLOCKS = new AtomicBoolean();

  private DataFrameWriter<Row> sorted(String query) {
    return write(query).option("sortKey", "k").option("segmentRows", "50000");
  }

  private Table table() {
    return Table.at(new LocalStorage(directory));
  }

  /** One run in each partition, no file but its segments, and nothing for the mergers to do. */
  private void assertWrittenOnce(Table table) {
    table.awaitMerges();
    assertThat(table.history()).noneMatch(commit -> commit.operation().equals(Merger.OPERATION));
    Snapshot latest = table.latest();
    assertThat(table.storage().list("data")).hasSameSizeAs(latest.segments());
    assertThat(
            latest.segments().stream()
                .collect(Collectors.groupingBy(segment -> segment.info().partition()))
                .values())
        .isNotEmpty()
        .allMatch(
            segments -> new SortedRuns(segments, latest.definition().sortKey()).inOrder() != null);
  }

  private static List<String> digest(Dataset<Row> rows) {
    return rows(rows.selectExpr("count(*)", "sum(hash(*))"));
  }

  private void assertLoaded(String query) {
    assertWrittenOnce(table());
    assertThat(digest(load())).isEqualTo(digest(sql(query)));
  }

  private static List<BlockId> blocks() {
    return ScalaSeqs.list(SparkEnv.get().blockManager().getMatchingBlockIds(BlockId::isRDD));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "id * 7919 % 300007",
        "if(id % 10 < 8, 5, id * 7919 % 300007)",
        "if(id % 3 = 0, NULL, concat('key ', id % 1000))",
        "id % 100000",
        "id + id % 7",
        "if(id < 250000, id, 250000 + id * 7919 % 50021)",
        "CASE id % 3 WHEN 0 THEN -0.0D WHEN 1 THEN 0.0D ELSE double('NaN') END"
      })
  void aLargeLoadIsOneRun(String key) {
    String query = "SELECT " + key + " AS k, array(named_struct('id', id)) AS v FROM " + IDS;
    sorted(query).save(path);
    assertLoaded(query);
  }

  @ParameterizedTest
  @EnumSource
  void statementsInACatalogLoadOneRun(SetUp setUp) {
    spark = Sessions.fresh(setUp);
    sql(
        "CREATE TABLE loaded USING colstore PARTITIONED BY (part) LOCATION '%s' TBLPROPERTIES (sortKey = 'k', segmentRows = 50000) AS SELECT *, v %% 2 AS part FROM (%s)"
            .formatted(path, SCATTERED));
    String query = "SELECT /*+ REPARTITION(5) */ *, v % 2 FROM (" + SCATTERED + ")";
    assertLoaded(query);
    sql("INSERT OVERWRITE loaded " + query);
    table().vacuum(Duration.ZERO, false);
    assertLoaded(query);
  }

  @Test
  void noFileIsWrittenButThoseThatStay() throws Exception {
    sorted(SCATTERED + " LIMIT 0").save(path);
    Path data = Files.createDirectories(directory.resolve("data"));
    List<Path> created = new ArrayList<>();
    try (WatchService watcher = data.getFileSystem().newWatchService()) {
      data.register(watcher, StandardWatchEventKinds.ENTRY_CREATE);
      sorted(SCATTERED).mode("append").save(path);
      assertLoaded(SCATTERED);
      Path last = Files.createFile(data.resolve("last"));
      while (!created.contains(last)) {
        WatchKey events = watcher.take();
        events.pollEvents().forEach(event -> created.add(data.resolve((Path) event.context())));
        events.reset();
      }
    }
    assertThat(created).allMatch(Files::exists);
  }

  @Test
  void smallWritesAndOrderedOnesTakeOneJob() {
    assertThat(jobs(() -> sorted(SCATTERED + " WHERE id % 3 = 0").save(path + "-small"))).isOne();
    String ordered = "SELECT id AS k FROM " + IDS;
    assertThat(jobs(() -> sorted(ordered).save(path))).isOne();
    assertLoaded(ordered);
  }

  @Test
  void theQueryRunsOnceWhateverItGives() throws Exception {
    Observation seen = new Observation("seen");
    sql("SELECT java_method('java.lang.Math', 'random') AS k, id AS v FROM " + IDS)
        .observe(
            seen, functions.expr("count(*) AS rows"), functions.expr("sum(hash(k, v)) AS hashes"))
        .write()
        .format("colstore")
        .option("sortKey", "k")
        .option("segmentRows", "50000")
        .save(path);
    assertWrittenOnce(table());
    assertThat(digest(load())).containsExactly(ROWS + " | " + seen.getAsJava().get("hashes"));
    assertThat(seen.getAsJava().get("rows")).isEqualTo((long) ROWS);
  }

  @ParameterizedTest
  @ValueSource(strings = {"id", "k"})
  void theLastOfTheRowsWithTheGreatestSequenceWins(String sortKey) {
    String query =
        "SELECT if(id % 4 = 0, 0, id * 7919 % 200003) AS id, hash(id) AS k, id % 2 AS seq, id AS place FROM range(0, 500000, 1, 3)";
    sorted(query)
        .option("sortKey", sortKey)
        .option("primaryKey", "id")
        .option("sequenceColumn", "seq")
        .save(path);
    assertLoaded(
        "SELECT * FROM ("
            + query
            + ") QUALIFY row_number() OVER (PARTITION BY id ORDER BY seq DESC, place DESC) = 1");
  }

  @Test
  void aRepeatedKeyLeavesNoFile() {
    assertRefused(
        () -> sorted(SCATTERED + " UNION ALL SELECT 7919, 0").option("primaryKey", "k").save(path),
        "(k = 7919) more than once");
  }

  /** The last task starts once another has ended, and removes what has been set aside. */
  private String losingBlocks(String key) {
    spark
        .udf()
        .register(
            "lose",
            (UDF1<Long, Long>)
                id -> {
                  if (id == ROWS - 1 && LOSE_BLOCKS.getAndSet(false)) {
                    assertThat(blocks())
                        .isNotEmpty()
                        .allSatisfy(
                            block -> SparkEnv.get().blockManager().removeBlock(block, true));
                  }
                  return id;
                },
            DataTypes.LongType);
    LOSE_BLOCKS.set(true);
    return "SELECT " + key + " AS k, lose(id) AS v FROM " + IDS;
  }

  @Test
  void lostRowsAreComputedAgain() {
    sorted(losingBlocks("id * 7919 % 300007")).save(path);
    assertThat(LOSE_BLOCKS).isFalse();
    assertLoaded(SCATTERED);
  }

  @Test
  void lostRowsThatComeBackChangedFailTheWrite() {
    String query = losingBlocks("java_method('java.lang.Math', 'random')");
    assertRefused(() -> sorted(query).save(path), "gave other rows when it was run again");
  }
}
