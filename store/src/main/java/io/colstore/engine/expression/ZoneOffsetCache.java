package io.colstore.engine.expression;

import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.zone.ZoneOffsetTransition;
import java.time.zone.ZoneRules;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A time zone's offsets. It remembers the stretches of time that are far from any change. */
final class ZoneOffsetCache {
  /** A stretch is 2 to this power seconds, or three days. */
  private static final int STRETCH_BITS = 18;

  private static final int MEMORY = 4096;
  private static final int UNSTEADY = Integer.MIN_VALUE;

  private final ZoneId zone;
  private final ZoneRules rules;
  private final long[] stretches = new long[MEMORY];
  private final int[] offsets = new int[MEMORY];

  ZoneOffsetCache(ZoneId zone) {
    this.zone = zone;
    rules = zone.getRules();
    Arrays.fill(stretches, Long.MIN_VALUE);
  }

  /** The clock's reading at an instant. Both are seconds since 1970. */
  long read(long instant) {
    int offset = steadyOffset(instant);
    return instant
        + (offset != UNSTEADY
            ? offset
            : rules.getOffset(Instant.ofEpochSecond(instant)).getTotalSeconds());
  }

  /**
   * The instant of a reading. One that the clock skips moves on by the length of the gap, and one
   * that it repeats takes the preferred offset if it can, else the earlier instant.
   */
  long instant(long reading, @Nullable ZoneOffset preferred) {
    int offset = steadyOffset(reading);
    return offset != UNSTEADY
        ? reading - offset
        : ZonedDateTime.ofLocal(local(reading), zone, preferred).toEpochSecond();
  }

  /** The first instant of the day whose midnight is this reading. */
  long startOfDay(long reading) {
    int offset = steadyOffset(reading);
    return offset != UNSTEADY
        ? reading - offset
        : local(reading).toLocalDate().atStartOfDay(zone).toEpochSecond();
  }

  private static LocalDateTime local(long reading) {
    return LocalDateTime.ofEpochSecond(reading, 0, ZoneOffset.UTC);
  }

  /** The offset, if it holds through this second's stretch and the two beside it. */
  private int steadyOffset(long second) {
    long stretch = second >> STRETCH_BITS;
    int slot = (int) stretch & (MEMORY - 1);
    if (stretches[slot] != stretch) {
      Instant before = Instant.ofEpochSecond((stretch - 1) << STRETCH_BITS);
      ZoneOffsetTransition change = rules.nextTransition(before);
      boolean steady = change == null || change.toEpochSecond() >> STRETCH_BITS > stretch + 1;
      stretches[slot] = stretch;
      offsets[slot] = steady ? rules.getOffset(before).getTotalSeconds() : UNSTEADY;
    }
    return offsets[slot];
  }
}
