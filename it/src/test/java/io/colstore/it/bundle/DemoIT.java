package io.colstore.it.bundle;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.example.data.simple.SimpleGroup;
import org.apache.parquet.hadoop.ParquetWriter;
import org.apache.parquet.hadoop.example.ExampleParquetWriter;
import org.apache.parquet.io.LocalOutputFile;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.MessageTypeParser;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DemoIT {
  @Test
  void queriesAFileWithAwkwardNamesAndCleansUp(@TempDir Path directory, @TempDir Path temporary)
      throws Exception {
    write(directory.resolve("my trips [1].parquet"));

    Program.Outcome demo =
        Program.run(
            directory,
            Map.of("COLSTORE_JAVA_OPTS", "-XX:TieredStopAtLevel=1 -Djava.io.tmpdir=" + temporary),
            Checkout.script("colstore"),
            "demo",
            "my trips [1].parquet");

    assertThat(String.join("\n", demo.output()))
        .contains("SELECT count(*) AS n, sum(`from`) FROM t", "249500", "Query 4", "kernels=simd")
        .contains("pyspark --jars");
    assertThat(demo.err()).isEmpty();
    assertThat(temporary).isEmptyDirectory();
    try (var files = Files.list(directory)) {
      assertThat(files).noneMatch(Files::isDirectory);
    }
  }

  private static void write(Path file) throws IOException {
    MessageType schema =
        MessageTypeParser.parseMessageType(
            "message m { required int32 from; required binary o`wner (STRING);"
                + " required binary kind.of (STRING); optional binary raw; }");
    try (ParquetWriter<Group> writer =
        ExampleParquetWriter.builder(new LocalOutputFile(file)).withType(schema).build()) {
      for (int i = 0; i < 1000; i++) {
        writer.write(
            new SimpleGroup(schema)
                .append("from", i % 500)
                .append("o`wner", "it's ${env:HOME} \\ " + i)
                .append("kind.of", "k" + i % 3)
                .append("raw", "r" + i));
      }
    }
  }
}
