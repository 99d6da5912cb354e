package io.colstore.it.bundle;

import java.io.IOException;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/**
 * Writes and reads each format that it is given, and prints a line on each. It has to compile on
 * Java 17 against Spark 3.5 as well.
 */
public final class RoundTripJob {
  private RoundTripJob() {}

  public static void main(String[] formats) throws IOException {
    try (SparkSession spark = SparkSession.builder().getOrCreate()) {
      for (String format : formats) {
        try {
          System.out.println(format + ": " + roundTrip(spark, format));
        } catch (Exception e) {
          System.out.println(format + " failed: " + e.getMessage());
        }
      }
    }
  }

  private static String roundTrip(SparkSession spark, String format) {
    String path = "my " + format;
    spark
        .range(1000)
        .selectExpr("id", "concat('n', id % 10) AS name")
        .write()
        .format(format)
        .save(path);
    Dataset<Row> found =
        spark.read().format(format).load(path).toDF("id", "name").where("name = 'n3'");
    found.explain();
    return found.selectExpr("count(*)", "sum(CAST(id AS BIGINT))").first().mkString(" rows, sum ");
  }
}
