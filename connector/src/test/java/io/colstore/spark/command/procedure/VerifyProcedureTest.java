package io.colstore.spark.command.procedure;

import static org.assertj.core.api.Assertions.assertThat;

import io.colstore.spark.testing.SparkTest;
import io.colstore.store.io.LocalStorage;
import io.colstore.store.table.Table;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.Encoders;
import org.junit.jupiter.api.Test;

class VerifyProcedureTest extends SparkTest {
  @Override
  protected String catalog() {
    return "colstore";
  }

  private List<String> verify(String table) {
    return spark
        .sql("CALL colstore.system.verify(table => :t)", Map.<String, Object>of("t", table))
        .select("path")
        .as(Encoders.STRING())
        .collectAsList();
  }

  private static void flip(Path file) throws IOException {
    byte[] bytes = Files.readAllBytes(file);
    bytes[bytes.length / 2] ^= 1;
    Files.write(file, bytes);
  }

  @Test
  void namesEachDamagedFileAlsoOfATableThatDoesNotOpen() throws IOException {
    write("SELECT id, array(id, 1) AS a, map('k', 1.5) AS m FROM range(0, 50, 1, 1)")
        .option("deltaRows", "5")
        .option("autoMerge", "false")
        .save(path);
    sql("CREATE TABLE t USING colstore LOCATION '" + path + "'");
    sql("UPDATE t SET id = 99 WHERE id = 3");
    assertThat(verify("t")).isEmpty();

    Path segment =
        files().stream().filter(file -> file.toString().endsWith(".seg")).findAny().orElseThrow();
    Path commit = Path.of(path, "_log", "00000000000000000001.commit");
    flip(segment);
    flip(commit);
    Table.at(new LocalStorage(Path.of(path))).forget();
    assertRefused(() -> sql("SELECT * FROM t").collect(), commit.toString());
    for (String name : List.of("t", path, "colstore.`" + path + "`")) {
      assertThat(verify(name)).containsExactlyInAnyOrder(segment.toString(), commit.toString());
    }
  }

  @Test
  void refusesAPathWithNoTable() {
    assertRefused(() -> verify(path), path);
  }
}
