package io.colstore.store.format.definition;

import io.colstore.store.error.ColstoreException;
import java.time.Duration;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Lengths of time as people write them: {@code 24 hours}, {@code 1 day 12h}, {@code interval 1
 * week}.
 */
public final class Durations {
  private static final Pattern TERM = Pattern.compile("\\G\\s*(\\d{1,9})\\s*([a-z]+)");

  private Durations() {}

  /** Parses a text; {@code role} says, for the error, where it was given. */
  public static Duration parse(String text, String role) {
    String terms = text.strip().toLowerCase(Locale.ROOT).replaceFirst("^interval\\s+", "");
    Duration total = Duration.ZERO;
    int end = 0;
    for (Matcher term = TERM.matcher(terms); term.find(); end = term.end()) {
      Duration unit = unit(term.group(2));
      if (unit == null) {
        break;
      }
      total = total.plus(unit.multipliedBy(Long.parseLong(term.group(1))));
    }
    if (!terms.equals("0") && (end == 0 || end < terms.length())) {
      throw new ColstoreException(
          "Invalid value '"
              + text
              + "' for "
              + role
              + ": expected a length of time such as '30 minutes', '24 hours' or '7 days'.");
    }
    return total;
  }

  private static @Nullable Duration unit(String name) {
    return switch (name) {
      case "ms", "millisecond", "milliseconds" -> Duration.ofMillis(1);
      case "s", "sec", "second", "seconds" -> Duration.ofSeconds(1);
      case "m", "min", "minute", "minutes" -> Duration.ofMinutes(1);
      case "h", "hour", "hours" -> Duration.ofHours(1);
      case "d", "day", "days" -> Duration.ofDays(1);
      case "w", "week", "weeks" -> Duration.ofDays(7);
      default -> null;
    };
  }
}
