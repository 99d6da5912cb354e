package io.colstore.spark.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/**
 * A case from a file under {@code src/test/resources/cases}. Statements end in a semicolon, and
 * each must do just what it does over Parquet. These lines say more:
 *
 * <pre>
 * -- case: TITLE           starts a case; one whose title ends in (colstore only) has no oracle
 * --&gt; a | b                a row of the statement above, in any order unless it has ORDER BY
 * --&gt; (no rows)            an empty result
 * --&gt; error: TEXT          it fails with this text; no other statement may fail
 * --&gt; error if ANSI: TEXT  the same, in ANSI mode only
 * </pre>
 */
record SqlCase(String title, List<Step> steps) {
  /** A statement, and the lines that state its outcome. */
  record Step(String sql, List<String> stated) {
    boolean hasRows() {
      return sql.startsWith("SELECT") || sql.startsWith("WITH") || !stated.isEmpty();
    }
  }

  boolean hasOracle() {
    return !title.endsWith("(colstore only)");
  }

  static List<SqlCase> read(Path file) {
    List<SqlCase> cases = new ArrayList<>();
    StringBuilder statement = new StringBuilder();
    for (String line : lines(file)) {
      if (line.startsWith("-- case: ")) {
        cases.add(new SqlCase(line.substring("-- case: ".length()), new ArrayList<>()));
      } else if (line.startsWith("--> ")) {
        cases.getLast().steps().getLast().stated().add(line.substring("--> ".length()));
      } else if (line.endsWith(";") && !line.startsWith("--")) {
        statement.append(line, 0, line.length() - 1);
        cases.getLast().steps().add(new Step(statement.toString(), new ArrayList<>()));
        statement.setLength(0);
      } else if (!line.isBlank() && !line.startsWith("--")) {
        statement.append(line).append('\n');
      }
    }
    assertThat(statement).as("a statement with no semicolon at the end of %s", file).isEmpty();
    return cases;
  }

  private static List<String> lines(Path file) {
    try {
      return Files.readAllLines(file);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
