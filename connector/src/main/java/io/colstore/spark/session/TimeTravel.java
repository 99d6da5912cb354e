package io.colstore.spark.session;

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

  public static boolean isAsked(CaseInsensitiveStringMap options) {
    return options.containsKey(VERSION) || options.containsKey(TIMESTAMP);
  }

  /** The version that the options ask for, or null if they ask for none. */
  public static @Nullable Snapshot find(Table table, CaseInsensitiveStringMap options) {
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
    return OptionValues.number(VERSION, text, 0, Long.MAX_VALUE);
  }

  private static Instant instant(String text) {
    ZoneId zone = DateTimeUtils.getZoneId(SQLConf.get().sessionLocalTimeZone());
    Option<Object> micros = DateTimeUtils.stringToTimestamp(UTF8String.fromString(text), zone);
    if (micros.isEmpty()) {
      throw OptionValues.invalid(TIMESTAMP, text, "a timestamp such as '2026-01-31 12:00:00'");
    }
    return DateTimeUtils.microsToInstant((Long) micros.get());
  }
}
