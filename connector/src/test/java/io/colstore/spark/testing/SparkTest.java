package io.colstore.spark.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.holdenkarau.spark.testing.JavaDataFrameSuiteBase;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.SparkContext;
import org.apache.spark.sql.DataFrameReader;
import org.apache.spark.sql.DataFrameWriter;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.classic.SparkSession;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** A test with a session of its own, and a path at which there is nothing yet. */
public abstract class SparkTest {
  protected SparkSession spark;
  protected Path directory;
  protected String path;

  @BeforeEach
  final void enter(@TempDir Path temporary) {
    spark = Sessions.fresh(setUp());
    directory = temporary.resolve("table");
    path = directory.toString();
  }

  protected SetUp setUp() {
    return SetUp.of(catalog());
  }

  /** The catalog that the session starts in. */
  protected String catalog() {
    return "spark_catalog";
  }

  /** How many Spark jobs an action starts. */
  protected final int jobs(Runnable action) {
    int before = spark.sparkContext().dagScheduler().numTotalJobs();
    action.run();
    return spark.sparkContext().dagScheduler().numTotalJobs() - before;
  }

  protected final Dataset<Row> sql(String statement) {
    return spark.sql(statement);
  }

  protected final DataFrameWriter<Row> write(String query) {
    return sql(query).write().format("colstore");
  }

  protected final DataFrameReader read() {
    return spark.read().format("colstore");
  }

  protected final Dataset<Row> load() {
    return read().load(path);
  }

  protected static List<String> rows(Dataset<Row> frame) {
    return Outcome.rowsOf(frame).stream().sorted().toList();
  }

  /** The names of all files under the path. */
  protected final List<Path> files() {
    try (Stream<Path> all = Files.exists(directory) ? Files.walk(directory) : Stream.empty()) {
      return all.filter(Files::isRegularFile).sorted().toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Asserts that an action fails with these words, and leaves the files as they were. */
  protected final void assertRefused(Runnable action, String... words) {
    List<Path> before = files();
    assertThatThrownBy(action::run).hasMessageContainingAll(words);
    assertThat(files()).isEqualTo(before);
  }

  /** Compares schemas, and rows in any order. */
  protected final void assertSameData(Dataset<Row> expected, Dataset<Row> actual) {
    new JavaDataFrameSuiteBase() {
      @Override
      public SparkSession spark() {
        return spark;
      }

      @Override
      public SparkContext sc() {
        return spark.sparkContext();
      }
    }.assertDataFrameNoOrderEquals(expected, actual);
  }
}
