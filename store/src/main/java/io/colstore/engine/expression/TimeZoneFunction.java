package io.colstore.engine.expression;

import io.colstore.engine.expression.EvaluationException.Kind;
import io.colstore.store.data.type.Type.Primitive;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Locale;

/** A function of an instant in a time zone. A TIMESTAMP_NTZ is an instant in UTC. */
public record TimeZoneFunction(Step step, ZoneId zone) implements ScalarFunction {
  private static final long MICROS = 1_000_000;
  private static final int MINUTE_SECONDS = 60;
  private static final int HOUR_SECONDS = 3600;
  private static final int DAY_SECONDS = 86_400;

  /** What is computed. */
  public enum Step {
    HOUR,
    MINUTE,
    SECOND,
    TO_DATE,
    /** The instant at which a DATE starts. */
    FROM_DATE,
    TO_WALL_CLOCK,
    FROM_WALL_CLOCK,
    START_OF_MINUTE,
    START_OF_HOUR,
    START_OF_DAY
  }

  @Override
  public Kernel kernel(Call call) {
    ZoneOffsetCache clock = new ZoneOffsetCache(zone);
    boolean timestamp = canFault(call);
    boolean keepsFraction = step == Step.TO_WALL_CLOCK || step == Step.FROM_WALL_CLOCK;
    return node -> {
      long[] in = node.operand(0).longs();
      long[] out = node.newStrictLongs();
      for (int row = 0; row < node.rows(); row++) {
        long second =
            step == Step.FROM_DATE
                ? (int) in[row] * (long) DAY_SECONDS
                : Math.floorDiv(in[row], MICROS);
        long result = compute(clock, second);
        if (timestamp) {
          out[row] = result * MICROS + (keepsFraction ? Math.floorMod(in[row], MICROS) : 0);
          if (Math.floorDiv(out[row], MICROS) != result) {
            node.fault(row, Kind.OVERFLOW);
          }
        } else {
          out[row] = result;
        }
      }
    };
  }

  /** A timestamp comes and goes in seconds. */
  private long compute(ZoneOffsetCache clock, long second) {
    return switch (step) {
      case HOUR -> Math.floorMod(clock.read(second), DAY_SECONDS) / HOUR_SECONDS;
      case MINUTE -> Math.floorMod(clock.read(second), HOUR_SECONDS) / MINUTE_SECONDS;
      case SECOND -> Math.floorMod(clock.read(second), MINUTE_SECONDS);
      case TO_DATE -> Math.floorDiv(clock.read(second), DAY_SECONDS);
      case FROM_DATE -> clock.startOfDay(second);
      case TO_WALL_CLOCK -> clock.read(second);
      case FROM_WALL_CLOCK -> clock.instant(second, null);
      case START_OF_MINUTE -> truncate(clock, second, MINUTE_SECONDS);
      case START_OF_HOUR -> truncate(clock, second, HOUR_SECONDS);
      case START_OF_DAY -> truncate(clock, second, DAY_SECONDS);
    };
  }

  private static long truncate(ZoneOffsetCache clock, long second, int unit) {
    long reading = clock.read(second);
    ZoneOffset offset = ZoneOffset.ofTotalSeconds((int) (reading - second));
    return clock.instant(reading - Math.floorMod(reading, unit), offset);
  }

  @Override
  public boolean canFault(Call call) {
    return call.type() == Primitive.TIMESTAMP || call.type() == Primitive.TIMESTAMP_NTZ;
  }

  @Override
  public String text(Call call, List<String> operands) {
    return step.name().toLowerCase(Locale.ROOT) + "(" + operands.getFirst() + ", " + zone + ")";
  }
}
