package io.colstore.spark.session;

import static org.assertj.core.api.Assertions.assertThat;

import io.colstore.spark.testing.SparkTest;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerEvent;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.execution.streaming.runtime.StreamingQueryWrapper;
import org.apache.spark.sql.streaming.StreamingQuery;
import org.apache.spark.sql.streaming.Trigger;
import org.apache.spark.util.JsonProtocol;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Each test gives a key as an option, and none may show it in a plan or in the event log. */
class RedactionTest extends SparkTest {
  private static final String KEY = "fs.s3a.encryption.key";
  private static final String VALUE = "open-sesame";

  private final Queue<String> shown = new ConcurrentLinkedQueue<>();
  private final SparkListener eventLog =
      new SparkListener() {
        @Override
        public void onOtherEvent(SparkListenerEvent event) {
          shown.add(JsonProtocol.sparkEventToJsonString(event));
        }
      };

  @BeforeEach
  void listen() {
    write("SELECT 1 AS id").save(path);
    sql("CREATE TABLE old USING colstore LOCATION '%s'".formatted(path));
    // Each test is the first use of colstore in its session.
    spark = spark.newSession();
    SparkSession.setActiveSession(spark);
    sql("USE tests");
    spark.conf().set("spark.sql.ui.explainMode", "extended");
    spark.sparkContext().addSparkListener(eventLog);
  }

  @AfterEach
  void nothingShowsTheKey() throws Exception {
    spark.sparkContext().listenerBus().waitUntilEmpty();
    spark.sparkContext().removeSparkListener(eventLog);
    assertThat(shown).anyMatch(text -> text.contains("Physical Plan"));
    assertThat(shown.stream().flatMap(text -> text.replace("\\n", "\n").lines()))
        .filteredOn(line -> line.contains(VALUE))
        .isEmpty();
  }

  @Test
  void aRead() {
    Dataset<Row> rows = read().option(KEY, VALUE).load(path);
    assertThat(rows.collectAsList()).hasSize(1);
    shown.add(rows.queryExecution().toString());
  }

  @Test
  void aWriteThatCreates() {
    write("SELECT 2 AS id").option(KEY, VALUE).save(path + "2");
  }

  @Test
  void anAppendWhereTheUserHidesOtherOptions() {
    spark.conf().set("spark.sql.redaction.options.regex", "own");
    write("SELECT 2 AS id").option(KEY, VALUE).option("own", VALUE).mode("append").save(path);
  }

  @Test
  void aCreationByName() {
    write("SELECT 2 AS id").option(KEY, VALUE).saveAsTable("t");
  }

  @Test
  void anAppendByName() throws Exception {
    sql("SELECT 2 AS id").writeTo("old").option(KEY, VALUE).append();
  }

  /** No setting hides the OPTIONS in the plan of CREATE TABLE itself. */
  @Test
  void aTablesOptionsOnceItExists() throws Exception {
    sql("CREATE TABLE t USING colstore OPTIONS (path '%s', '%s' '%s')".formatted(path, KEY, VALUE));
    spark.sparkContext().listenerBus().waitUntilEmpty();
    shown.clear();
    sql("INSERT INTO t VALUES (2)");
    for (String statement :
        new String[] {
          "DESCRIBE EXTENDED t",
          "SHOW CREATE TABLE t",
          "SHOW TBLPROPERTIES t",
          "SHOW TABLE EXTENDED LIKE 't'"
        }) {
      shown.addAll(rows(sql(statement)));
    }
  }

  @Test
  void aSource() throws Exception {
    copy(KEY, "unused");
  }

  @Test
  void aSink() throws Exception {
    copy("unused", KEY);
  }

  private void copy(String sourceOption, String sinkOption) throws Exception {
    StreamingQuery query =
        spark
            .readStream()
            .format("colstore")
            .option(sourceOption, sourceOption.equals(KEY) ? VALUE : "")
            .load(path)
            .writeStream()
            .format("colstore")
            .option(sinkOption, sinkOption.equals(KEY) ? VALUE : "")
            .option("checkpointLocation", path + "-checkpoint")
            .trigger(Trigger.AvailableNow())
            .start(path + "-copy");
    query.awaitTermination();
    shown.add(((StreamingQueryWrapper) query).explainInternal(true));
  }
}
