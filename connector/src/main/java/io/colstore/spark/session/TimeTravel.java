package io.colstore.spark.session;

import io.colstore.store.format.log.Snapshot;
import io.colstore.store.table.Table;
import java.time.Instant;
import java.time.ZoneId;
import org.apache.spark.sql.catalyst.util.DateTimeUtils;
import org.apache.spark.sql.internal.SQLConf;
import org.apache.spark.unsafe.types.UTF8String;
import org.jspecify.annotations.Nullable;
import scala.Option;

/** The read options that choose a version. */
public final class TimeTravel {
  private static final String VERSION = "versionAsOf";
  private static final String TIMESTAMP = "timestampAsOf";

  private TimeTravel() {}

  public static boolean isAsked(StatementOptions options) {
    return options.has(VERSION) || options.has(TIMESTAMP);
  }

  /** The version that the options ask for, or null if they ask for none. */
  public static @Nullable Snapshot find(Table table, StatementOptions options) {
    options.checkNotBoth(VERSION, TIMESTAMP);
    String version = options.get(VERSION);
    String timestamp = options.get(TIMESTAMP);
    if (version != null) {
      return table.at(version(version));
    }
    return timestamp == null ? null : table.asOf(instant(TIMESTAMP, timestamp));
  }

  public static long version(String text) {
    return OptionValues.number(VERSION, text, 0, Long.MAX_VALUE);
  }

  /** The value of an option, in the session's time zone unless it names one. */
  public static Instant instant(String option, String text) {
    ZoneId zone = DateTimeUtils.getZoneId(SQLConf.get().sessionLocalTimeZone());
    Option<Object> micros = DateTimeUtils.stringToTimestamp(UTF8String.fromString(text), zone);
    if (micros.isEmpty()) {
      throw OptionValues.invalid(option, text, "a timestamp such as '2026-01-31 12:00:00'");
    }
    return DateTimeUtils.microsToInstant((Long) micros.get());
  }
}
