package io.colstore.spark.scan;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.colstore.spark.session.Locations;
import io.colstore.spark.testing.SparkTest;
import io.colstore.store.log.Commit;
import io.colstore.store.table.Table;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.streaming.DataStreamWriter;
import org.apache.spark.sql.streaming.Trigger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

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
    assertThat(Table.at(Locations.of(path)).history())
        .extracting(Commit.Header::rowsAdded)
        .containsExactly(20L, 20L, 10L);
    assertThat(Table.at(Locations.of(path)).latest().definition().keys().partitions()).hasSize(1);
    assertThat(Table.at(Locations.of(path)).latest().segments()).isEmpty();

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
                    Locations.of(
                        sql("DESCRIBE EXTENDED counts")
                            .where("col_name = 'Location'")
                            .first()
                            .getString(1)))
                .latest()
                .version())
        .isEqualTo(2);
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
