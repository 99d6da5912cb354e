package io.colstore.spark.catalog.table;

import static org.assertj.core.api.Assertions.assertThat;

import io.colstore.spark.testing.Plans;
import io.colstore.spark.testing.SparkTest;
import java.time.Instant;
import java.util.List;
import java.util.function.Supplier;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.QueryPlanningTracker;
import org.apache.spark.sql.execution.columnar.InMemoryTableScanExec;
import org.apache.spark.sql.execution.datasources.v2.DataSourceV2Relation;
import org.apache.spark.sql.util.CaseInsensitiveStringMap;
import org.junit.jupiter.api.Test;
import scala.Option;

/** Which version of a table a query sees. */
class VersionsTest extends SparkTest {
  private void append(int n) {
    write("SELECT " + n + " AS n").mode("append").save(path);
  }

  @Test
  void aKeptDataFrameSeesLaterWrites() {
    append(1);
    Dataset<Row> kept = load();
    kept.write().format("colstore").save(path + "-copy");
    append(2);
    assertThat(rows(kept)).containsExactly("1", "2");
    kept.write().format("colstore").mode("overwrite").save(path + "-copy");
    assertThat(rows(read().load(path + "-copy"))).containsExactly("1", "2");
  }

  @Test
  void aKeptDataFrameRefusesAnotherSchema() {
    append(1);
    Dataset<Row> kept = load();
    write("SELECT 'one' AS n").mode("overwrite").option("overwriteSchema", true).save(path);
    assertRefused(kept::count, "schema has changed", "n INT");
    assertThat(rows(load())).containsExactly("one");
  }

  @Test
  void aQuerySeesOneVersionThoughACommitLandsBetweenItsScans() {
    append(1);
    Dataset<Row> table = load();
    QueryPlanningTracker query = new QueryPlanningTracker(Option.empty());
    Supplier<String> scan =
        () ->
            ((SparkTable) ((DataSourceV2Relation) table.queryExecution().analyzed()).table())
                .newScanBuilder(CaseInsensitiveStringMap.empty())
                .build()
                .description();
    assertThat(QueryPlanningTracker.withTracker(query, scan::get)).contains("version=0");
    append(2);
    assertThat(QueryPlanningTracker.withTracker(query, scan::get)).contains("version=0");
    assertThat(scan.get()).contains("version=1");
  }

  @Test
  void aWriteRefreshesCachesUnderEveryName() {
    append(1);
    sql("CREATE TABLE t USING colstore LOCATION '" + path + "'");
    sql("CACHE TABLE t");
    Supplier<Dataset<Row>> byUri = () -> read().load("file:" + path + "/").where("n > 0");
    assertThat(byUri.get().cache().count()).isEqualTo(1);
    append(2);
    assertThat(rows(spark.table("t"))).containsExactly("1", "2");
    sql("INSERT INTO t VALUES (3)");
    for (Dataset<Row> frame : List.of(byUri.get(), spark.table("t"))) {
      assertThat(Plans.nodes(frame, InMemoryTableScanExec.class)).hasSize(1);
      assertThat(rows(frame)).containsExactly("1", "2", "3");
    }
  }

  @Test
  void aCacheThatNoLongerFitsDoesNotFailTheWrite() {
    append(1);
    assertThat(load().cache().count()).isEqualTo(1);
    write("SELECT 'x' AS other").mode("overwrite").option("overwriteSchema", true).save(path);
    assertThat(rows(load())).containsExactly("x");
  }

  @Test
  void oldVersionsAreReadByNumberAndByTime() throws InterruptedException {
    append(1);
    Thread.sleep(5);
    Instant between = Instant.now();
    Thread.sleep(5);
    write("SELECT 'x' AS other").mode("overwrite").option("overwriteSchema", true).save(path);
    assertThat(rows(read().option("VERSIONASOF", 0).load(path))).containsExactly("1");
    assertThat(rows(read().option("timestampAsOf", between.toString()).load(path)))
        .containsExactly("1");
    assertRefused(() -> read().option("versionAsOf", 7).load(path), "7");
    assertRefused(() -> read().option("versionAsOf", "-1").load(path), "versionAsOf", "-1");
    assertRefused(() -> read().option("timestampAsOf", "noon").load(path), "timestampAsOf", "noon");
    assertRefused(
        () -> read().option("versionAsOf", 0).option("timestampAsOf", "2030").load(path),
        "not both");
    assertRefused(
        () -> write("SELECT 'y' AS other").mode("append").option("versionAsOf", 0).save(path),
        "reads only");
  }
}
