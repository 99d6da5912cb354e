package io.colstore.spark.catalog.source;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.colstore.spark.testing.SparkTest;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.spark.sql.AnalysisException;
import org.apache.spark.sql.SaveMode;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class PathsTest extends SparkTest {
  @Test
  void everySpellingOfAPathIsTheSameTable() {
    Path odd = directory.resolve("año 100%20 #1?");
    write("SELECT 1 AS n").save(odd.toString());
    assertThat(odd).isDirectory();
    String relative = Path.of("").toAbsolutePath().relativize(odd).toString();
    for (String spelling : List.of("file:" + odd, "file://" + odd + "/", relative)) {
      assertThat(rows(read().load(spelling))).as(spelling).containsExactly("1");
    }
    sql("CREATE TABLE t USING colstore LOCATION '" + odd + "'");
    assertThat(rows(spark.table("t"))).containsExactly("1");
  }

  @Test
  void aMissingPathIsSparksOwnError() {
    assertThatThrownBy(this::load)
        .isInstanceOf(AnalysisException.class)
        .hasMessageContainingAll("PATH_NOT_FOUND", path);
    assertRefused(() -> read().load(), "path");
    assertRefused(() -> read().load(path, path + "2"), "one table");
    assertRefused(() -> write("SELECT 1").save(), "path");
  }

  @Test
  void anUnknownFileSystemIsNamed() {
    assertRefused(() -> read().load("elsewhere:///t"), "file system's jars", "elsewhere");
    spark.conf().set("fs.defaultFS", "elsewhere:///");
    assertRefused(() -> write("SELECT 1").save(path), "file system's jars", "elsewhere");
  }

  @ParameterizedTest
  @EnumSource(SaveMode.class)
  void aDirectoryOfOtherFilesIsLeftAlone(SaveMode mode) throws IOException {
    Files.writeString(Files.createDirectory(directory).resolve("notes.txt"), "mine");
    assertRefused(this::load, path, "colstore table");
    assertRefused(() -> write("SELECT 1").mode(mode).save(path), path);
  }

  @Test
  void aReadersOwnSchemaMustFit() {
    write("SELECT 1 AS a, 'x' AS b").save(path);
    assertThat(rows(read().schema("b STRING").load(path))).containsExactly("x");
    assertRefused(() -> read().schema("a BIGINT").load(path).count(), "a BIGINT", "a INT");
  }
}
