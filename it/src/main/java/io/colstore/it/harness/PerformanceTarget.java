package io.colstore.it.harness;

import java.math.BigDecimal;
import java.util.Locale;

/** What a figure must reach beside its baseline. */
public sealed interface PerformanceTarget {
  /** The baseline takes this many times as long, or longer. */
  record AsFast(double times) implements PerformanceTarget {}

  /** The figure is this many times the baseline, or less. */
  record AtMost(double times) implements PerformanceTarget {}

  default boolean holds(Figure figure, Figure baseline) {
    return switch (this) {
      case AsFast(double times) -> baseline.over(figure) >= times;
      case AtMost(double times) -> figure.over(baseline) <= times;
    };
  }

  default String ratio(Figure figure, Figure baseline) {
    return switch (this) {
      case AsFast _ -> String.format(Locale.ROOT, "%.2fx as fast", baseline.over(figure));
      case AtMost _ -> String.format(Locale.ROOT, "%.2fx", figure.over(baseline));
    };
  }

  default String describe(Figure baseline) {
    return switch (this) {
      case AsFast(double times) -> plain(times) + "x as fast as " + baseline.name();
      case AtMost(double times) -> "at most " + plain(times) + "x " + baseline.name();
    };
  }

  private static String plain(double number) {
    return BigDecimal.valueOf(number).stripTrailingZeros().toPlainString();
  }
}
