package io.colstore.spark.source;

import io.colstore.store.error.ColstoreException;
import io.colstore.store.log.Snapshot;
import io.colstore.store.table.Table;
import java.time.Instant;
import java.time.ZoneId;
import org.apache.spark.sql.catalyst.util.DateTimeUtils;
import org.apache.spark.sql.internal.SQLConf;
import org.apache.spark.sql.util.CaseInsensitiveStringMap;
import org.apache.spark.unsafe.types.UTF8String;
import org.jspecify.annotations.Nullable;
import scala.Option;

/** The read options that choose a version. */
public final class TimeTravel {
  private static final String VERSION = "versionAsOf";
  private static final String TIMESTAMP = "timestampAsOf";

  private TimeTravel() {}

  static boolean isAsked(CaseInsensitiveStringMap options) {
    return options.containsKey(VERSION) || options.containsKey(TIMESTAMP);
  }

  /** The version that the options ask for, or null if they ask for none. */
  static @Nullable Snapshot find(Table table, CaseInsensitiveStringMap options) {
    String version = options.get(VERSION);
    String timestamp = options.get(TIMESTAMP);
    if (version != null && timestamp != null) {
      throw new ColstoreException("Give either " + VERSION + " or " + TIMESTAMP + ", not both.");
    }
    if (version != null) {
      return table.at(version(version));
    }
    return timestamp == null ? null : table.asOf(instant(timestamp));
  }

  public static long version(String text) {
    if (!text.strip().matches("\\d{1,18}")) {
      throw new ColstoreException(
          "Invalid value '" + text + "' for " + VERSION + ": expected a whole number from 0 up.");
    }
    return Long.parseLong(text.strip());
  }

  private static Instant instant(String text) {
    ZoneId zone = DateTimeUtils.getZoneId(SQLConf.get().sessionLocalTimeZone());
    Option<Object> micros = DateTimeUtils.stringToTimestamp(UTF8String.fromString(text), zone);
    if (micros.isEmpty()) {
      throw new ColstoreException(
          "Invalid value '%s' for %s: expected a timestamp such as '2026-01-31 12:00:00'."
              .formatted(text, TIMESTAMP));
    }
    return DateTimeUtils.microsToInstant((Long) micros.get());
  }
}
