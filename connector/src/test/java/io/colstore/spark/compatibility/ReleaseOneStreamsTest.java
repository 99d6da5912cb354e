package io.colstore.spark.compatibility;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.streaming.DataStreamReader;
import org.apache.spark.sql.streaming.DataStreamWriter;
import org.apache.spark.sql.streaming.Trigger;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Resumes the streams that release 1 left in the middle of a batch. In one the sink lacks that
 * batch. In the other it has it, and Spark does not know. The source has been merged since.
 */
class ReleaseOneStreamsTest extends ReleaseOneFiles {
  @Override
  protected String catalog() {
    return "colstore";
  }

  @ParameterizedTest
  @CsvSource({"path,", "lake,lake.default.", "stored,spark_catalog.stored."})
  void noRowIsLostOrDoubled(String checkpoints, String namespace) throws Exception {
    String folder = path + "/streams/";
    String source = namespace == null ? "lake.`" + folder + "source`" : namespace + "source";
    sql("INSERT INTO " + source + " SELECT * FROM range(45, 50)");
    for (String sink : List.of("unwritten", "unrecorded")) {
      DataStreamReader reader = spark.readStream().format("colstore");
      DataStreamWriter<Row> writer =
          (namespace == null ? reader.load(folder + "source") : reader.table(source))
              .writeStream()
              .format("colstore")
              .trigger(Trigger.AvailableNow())
              .option("checkpointLocation", path + "/checkpoints/" + checkpoints + "/" + sink);
      (namespace == null ? writer.start(folder + sink) : writer.toTable(namespace + sink))
          .awaitTermination();
      Dataset<Row> copy =
          namespace == null ? read().load(folder + sink) : spark.table(namespace + sink);
      assertThat(rows(copy)).as(sink).isEqualTo(rows(sql("SELECT * FROM range(50) WHERE id <> 3")));
    }
  }
}
