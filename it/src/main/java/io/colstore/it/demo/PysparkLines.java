package io.colstore.it.demo;

import java.nio.file.Path;

/** The lines with which the demo ends, for the reader to paste into a shell and then pyspark. */
final class PysparkLines {
  private PysparkLines() {}

  static String forFile(Path file) {
    String path = withoutGlobs(file.toAbsolutePath());
    String literal = path.replace("\\", "\\\\").replace("\"", "\\\"").replace("\n", "\\n");
    return lines("spark.read.parquet(\"" + literal + "\")");
  }

  static String forRange() {
    return lines("spark.range(1_000_000).selectExpr(\"id\", \"id % 1000 AS user_id\")");
  }

  /** The path as Spark must be given it, since Spark reads every path as a glob. */
  static String withoutGlobs(Path file) {
    return file.toString().replaceAll("[\\\\*?\\[\\]{}]", "\\\\$0");
  }

  private static String lines(String source) {
    return """
        To go on in PySpark 4.2 or later, start it with the jar:

        JAVA_HOME=%s pyspark --jars %s

        and paste:

        df = %s
        df.write.format("colstore").mode("overwrite").save("colstore-demo")
        spark.read.format("colstore").load("colstore-demo").show()
        """
        .formatted(shellWord("java.home"), shellWord("colstore.bundle"), source);
  }

  private static String shellWord(String property) {
    String word = System.getProperty(property);
    return word.matches("[\\w./-]+") ? word : "'" + word.replace("'", "'\\''") + "'";
  }
}
