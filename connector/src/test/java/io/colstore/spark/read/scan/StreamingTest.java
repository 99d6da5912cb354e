package io.colstore.spark.read.scan;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.colstore.spark.session.StorageLocations;
import io.colstore.spark.testing.SparkTest;
import io.colstore.store.format.log.Commit;
import io.colstore.store.table.Table;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.api.java.function.VoidFunction2;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.streaming.DataStreamWriter;
import org.apache.spark.sql.streaming.StreamingQuery;
import org.apache.spark.sql.streaming.Trigger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StreamingTest extends SparkTest {
  @TempDir Path checkpoint;

  @Override
  protected String catalog() {
    return "colstore";
  }

  private DataStreamWriter<Row> once(Dataset<Row> stream) {
    return stream
        .writeStream()
        .format("colstore")
        .trigger(Trigger.AvailableNow())
        .option("checkpointLocation", checkpoint.toString());
  }

  private void copy(Dataset<Row> stream) throws Exception {
    once(stream).start(path).awaitTermination();
  }

  /** As if the query had died after the sink's commit, and before Spark's. */
  private void forgetLastBatch() throws IOException {
    try (Stream<Path> files = Files.list(checkpoint.resolve("commits"))) {
      int last =
          files
              .map(file -> file.getFileName().toString())
              .filter(name -> name.matches("\\d+"))
              .mapToInt(Integer::parseInt)
              .max()
              .orElseThrow();
      Files.delete(checkpoint.resolve("commits/" + last));
      Files.deleteIfExists(checkpoint.resolve("commits/." + last + ".crc"));
    }
  }

  @Test
  void copiesEachRowOnceAcrossMergesAndRestarts() throws Exception {
    sql(
        "CREATE TABLE source TBLPROPERTIES ('deltaRows' = '5') AS SELECT id, id % 2 AS p FROM range(20)");
    Dataset<Row> stream = spark.readStream().option("maxRowsPerTrigger", 20).table("source");
    once(stream).partitionBy("p").start(path).awaitTermination();
    forgetLastBatch();
    sql("INSERT INTO source SELECT id, 0 FROM range(20, 23)");
    sql("CALL colstore.system.merge(table => 'source', full => true)");
    sql("INSERT INTO source SELECT id, 1 FROM range(23, 50)");
    copy(stream);
    assertThat(rows(load())).isEqualTo(rows(spark.table("source")));
    assertThat(Table.at(StorageLocations.of(path)).history())
        .extracting(Commit.Header::rowsAdded)
        .containsExactly(20L, 20L, 10L);
    assertThat(Table.at(StorageLocations.of(path)).latest().definition().keys().partitions())
        .hasSize(1);
    assertThat(Table.at(StorageLocations.of(path)).latest().segments()).isEmpty();

    sql("DELETE FROM source WHERE id = 3");
    assertThatThrownBy(() -> copy(stream)).hasMessageContaining("deleted or replaced rows");
    assertThat(load().count()).isEqualTo(50);
  }

  @Test
  void upsertsIntoACatalogsTableByNameFromAVersion() throws Exception {
    write("SELECT 'old' AS s, 0 AS k").save(path);
    write("SELECT * FROM VALUES ('a', 1), ('b', 2), ('c', 2) AS t(s, k)").mode("append").save(path);
    sql("CREATE TABLE counts (n DOUBLE, K BIGINT) TBLPROPERTIES ('primaryKey' = 'k')");
    Dataset<Row> stream =
        spark
            .readStream()
            .format("colstore")
            .option("startingVersion", 1)
            .load(path)
            .groupBy("k")
            .count()
            .withColumnRenamed("count", "n");
    once(stream).outputMode("update").toTable("counts").awaitTermination();
    forgetLastBatch();
    write("SELECT 'd' AS s, 1 AS k").mode("append").save(path);
    once(stream).outputMode("update").toTable("counts").awaitTermination();
    assertThat(spark.table("counts").collectAsList())
        .containsExactlyInAnyOrder(RowFactory.create(2.0, 1L), RowFactory.create(2.0, 2L));
    assertThat(
            Table.at(
                    StorageLocations.of(
                        sql("DESCRIBE EXTENDED counts")
                            .where("col_name = 'Location'")
                            .first()
                            .getString(1)))
                .latest()
                .version())
        .isEqualTo(2);
  }

  /** What a new stream from the table source delivers, in how many batches. */
  private String delivered(String option, String value) throws Exception {
    List<String> batches = new ArrayList<>();
    VoidFunction2<Dataset<Row>, Long> collect =
        (batch, _) -> batches.add(String.join(",", rows(batch)));
    var reader = spark.readStream().option(option, value);
    (option.equals("startingTimestamp") ? reader : reader.option("startingVersion", 0))
        .table("source")
        .writeStream()
        .foreachBatch(collect)
        .trigger(Trigger.AvailableNow())
        .start()
        .awaitTermination();
    return String.join(" ", batches);
  }

  @Test
  void optionsChooseWhatIsDeliveredAndHowMuchAtOnce() throws Exception {
    sql("CREATE TABLE source AS SELECT id FROM range(1, 3, 1, 1)");
    sql("INSERT INTO source VALUES (3)");
    assertThat(delivered("maxFilesPerTrigger", "1")).isEqualTo("1,2 3");
    assertThat(delivered("maxBytesPerTrigger", "1b")).isEqualTo("1 2 3");
    String second = rows(sql("SELECT timestamp FROM source.history WHERE version = 1")).getFirst();
    assertThat(delivered("startingTimestamp", second)).isEqualTo("3");

    sql("DELETE FROM source WHERE id = 1");
    assertThat(delivered("ignoreDeletes", "true")).isEqualTo("1,2,3");
    sql("UPDATE source SET id = 4 WHERE id = 2");
    sql("INSERT INTO source VALUES (5)");
    assertThat(delivered("skip_change_commits", "true")).isEqualTo("1,2,3,5");
    assertThat(delivered("ignoreChanges", "true")).isEqualTo("1,2,3,4,5");
    assertThatThrownBy(() -> delivered("ignoreDeletes", "true")).hasMessageContaining("UPDATE");
    assertThatThrownBy(() -> delivered("readChangeFeed", "true"))
        .hasMessageContaining("readChangeFeed");
  }

  @ParameterizedTest
  @ValueSource(strings = {"ALTER COLUMN v DROP NOT NULL", "DROP COLUMN v"})
  void aStreamStopsRatherThanInventValues(String change) throws Exception {
    sql("CREATE TABLE source (k INT, v INT NOT NULL)");
    sql("INSERT INTO source VALUES (1, 7)");
    StreamingQuery query =
        once(spark.readStream().table("source")).trigger(Trigger.ProcessingTime(0)).start(path);
    query.processAllAvailable();
    sql("ALTER TABLE source " + change);
    sql("INSERT INTO source (k) VALUES (2)");
    assertThatThrownBy(query::processAllAvailable).hasMessageContainingAll("restarted", "`v`");
    assertThat(rows(load())).containsExactly("1 | 7");
  }

  @Test
  void aSinkByNameMergesTheSchemaAndRefusesAContinuousTrigger() throws Exception {
    sql("CREATE TABLE source AS SELECT id, named_struct('a', id) AS s, true AS more FROM range(2)");
    sql("CREATE TABLE sink (id BIGINT, s STRUCT<a: BIGINT, b: INT>)");
    once(spark.readStream().option("maxRowsPerTrigger", 1).table("source"))
        .option("mergeSchema", true)
        .toTable("sink")
        .awaitTermination();
    assertThat(rows(spark.table("sink")))
        .containsExactly("0 | {0, null} | true", "1 | {1, null} | true");

    var continuous =
        spark
            .readStream()
            .format("rate")
            .load()
            .writeStream()
            .format("colstore")
            .option("checkpointLocation", path)
            .trigger(Trigger.Continuous("1 second"));
    assertThatThrownBy(() -> continuous.toTable("rates").awaitTermination(60_000))
        .hasMessageContaining("continuous trigger");
  }

  @Test
  void completeModeLeavesNoOldPartition() throws Exception {
    sql("CREATE TABLE source AS SELECT id FROM range(4)");
    Dataset<Row> total =
        spark.readStream().option("maxRowsPerTrigger", 3).table("source").groupBy().count();
    once(total.selectExpr("count AS p", "count"))
        .outputMode("complete")
        .partitionBy("p")
        .option("partitionOverwriteMode", "dynamic")
        .start(path)
        .awaitTermination();
    assertThat(rows(load())).containsExactly("4 | 4");
  }

  @Test
  void completeModeReplacesAndBadRequestsAreNamed() throws Exception {
    sql("CREATE TABLE source AS SELECT id FROM range(4)");
    Dataset<Row> total =
        spark.readStream().option("maxRowsPerTrigger", 3).table("source").groupBy().count();
    assertThatThrownBy(() -> once(total).outputMode("update").start(path).awaitTermination())
        .hasMessageContaining("primaryKey");
    once(total).outputMode("complete").start(path).awaitTermination();
    assertThat(load().collectAsList()).containsExactly(RowFactory.create(4L));
    assertThatThrownBy(
            () -> copy(spark.readStream().option("startingVersion", "x").table("source")))
        .hasMessageContaining("startingVersion");
    sql("CREATE OR REPLACE TABLE source AS SELECT id FROM range(9)");
    assertThatThrownBy(
            () ->
                once(spark.readStream().table("source").groupBy().count())
                    .outputMode("complete")
                    .start(path)
                    .awaitTermination())
        .hasMessageContaining("another table");
  }
}
