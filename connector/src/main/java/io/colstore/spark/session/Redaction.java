package io.colstore.spark.session;

import org.apache.spark.sql.SparkSession;

/**
 * Keeps Hadoop's keys out of plans, and so out of the UI and the event log. Spark prints the
 * options of a statement itself. It hides those with words such as "secret" in their names, but not
 * {@code fs.s3a.encryption.key} or {@code fs.azure.account.key}.
 */
public final class Redaction {
  private static final String SETTING = "spark.sql.redaction.options.regex";
  private static final String KEYS =
      "(?i:^(option\\.|spark\\.hadoop\\.)?d?fs\\..*(key|credential|\\.sas\\.))";

  private Redaction() {}

  /** Adds Hadoop's keys to the options whose values a session hides. */
  public static void hideHadoopKeys(SparkSession session) {
    String hidden = session.conf().get(SETTING);
    if (!hidden.contains(KEYS)) {
      session.conf().set(SETTING, KEYS + "|" + hidden);
    }
  }
}
