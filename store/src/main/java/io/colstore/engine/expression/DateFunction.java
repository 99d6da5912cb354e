package io.colstore.engine.expression;

import io.colstore.store.data.type.Type.Primitive;
import java.time.LocalDate;
import java.time.temporal.IsoFields;

/** Functions of a DATE: its parts, and the dates that bound its week, month, quarter or year. */
public enum DateFunction implements ScalarFunction {
  YEAR,
  QUARTER,
  MONTH,
  DAY,
  DAY_OF_YEAR,
  /** From 1 for Sunday. */
  DAY_OF_WEEK,
  /** From 0 for Monday. */
  WEEKDAY,
  /** As in ISO 8601. */
  WEEK_OF_YEAR,
  START_OF_WEEK,
  START_OF_MONTH,
  START_OF_QUARTER,
  START_OF_YEAR,
  LAST_DAY;

  /** How many days' answers a kernel remembers: any eleven years in a row. */
  private static final int MEMORY = 4096;

  private long of(int day) {
    LocalDate date = LocalDate.ofEpochDay(day);
    return switch (this) {
      case YEAR -> date.getYear();
      case QUARTER -> date.get(IsoFields.QUARTER_OF_YEAR);
      case MONTH -> date.getMonthValue();
      case DAY -> date.getDayOfMonth();
      case DAY_OF_YEAR -> date.getDayOfYear();
      case DAY_OF_WEEK -> date.getDayOfWeek().getValue() % 7 + 1;
      case WEEKDAY -> date.getDayOfWeek().getValue() - 1;
      case WEEK_OF_YEAR -> date.get(IsoFields.WEEK_OF_WEEK_BASED_YEAR);
      case START_OF_WEEK -> day - WEEKDAY.of(day);
      case START_OF_MONTH -> date.withDayOfMonth(1).toEpochDay();
      case START_OF_QUARTER -> date.with(IsoFields.DAY_OF_QUARTER, 1).toEpochDay();
      case START_OF_YEAR -> date.withDayOfYear(1).toEpochDay();
      case LAST_DAY -> date.withDayOfMonth(date.lengthOfMonth()).toEpochDay();
    };
  }

  @Override
  public Kernel kernel(Call call) {
    int[] days = new int[MEMORY];
    long[] answers = new long[MEMORY];
    // Day 0 is known in every slot, though only the first is ever asked for it.
    answers[0] = of(0);
    return node -> {
      map(node.operand(0).longs(), days, answers, node.newStrictLongs(), node.rows());
      if (canFault(call)) {
        IntegerArithmetic.narrow(node);
      }
    };
  }

  private void map(long[] in, int[] days, long[] answers, long[] out, int rows) {
    for (int row = 0; row < rows; row++) {
      int day = (int) in[row];
      int slot = day & (MEMORY - 1);
      if (days[slot] != day) {
        days[slot] = day;
        answers[slot] = of(day);
      }
      out[row] = answers[slot];
    }
  }

  @Override
  public boolean canFault(Call call) {
    return call.type() == Primitive.DATE;
  }
}
