package io.colstore.spark.convert.expression;

import io.colstore.engine.expression.Arithmetic;
import io.colstore.engine.expression.Call;
import io.colstore.engine.expression.DateFunction;
import io.colstore.engine.expression.Expression;
import io.colstore.engine.expression.TimeZoneFunction;
import io.colstore.store.data.type.Type.Primitive;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import org.apache.spark.sql.catalyst.expressions.BoundReference;
import org.apache.spark.sql.catalyst.expressions.Cast;
import org.apache.spark.sql.catalyst.expressions.DateAdd;
import org.apache.spark.sql.catalyst.expressions.DateDiff;
import org.apache.spark.sql.catalyst.expressions.DateSub;
import org.apache.spark.sql.catalyst.expressions.DayOfMonth;
import org.apache.spark.sql.catalyst.expressions.DayOfWeek;
import org.apache.spark.sql.catalyst.expressions.DayOfYear;
import org.apache.spark.sql.catalyst.expressions.EvalMode;
import org.apache.spark.sql.catalyst.expressions.Hour;
import org.apache.spark.sql.catalyst.expressions.LastDay;
import org.apache.spark.sql.catalyst.expressions.Minute;
import org.apache.spark.sql.catalyst.expressions.Month;
import org.apache.spark.sql.catalyst.expressions.Quarter;
import org.apache.spark.sql.catalyst.expressions.Second;
import org.apache.spark.sql.catalyst.expressions.TimeZoneAwareExpression;
import org.apache.spark.sql.catalyst.expressions.TruncDate;
import org.apache.spark.sql.catalyst.expressions.TruncTimestamp;
import org.apache.spark.sql.catalyst.expressions.WeekDay;
import org.apache.spark.sql.catalyst.expressions.WeekOfYear;
import org.apache.spark.sql.catalyst.expressions.Year;
import org.apache.spark.sql.types.DataTypes;
import org.jspecify.annotations.Nullable;
import scala.Option;

/** Translates the functions of dates and timestamps. */
final class DateTranslator {
  private DateTranslator() {}

  static @Nullable Expression translate(CatalystCall call) {
    return switch (call.node()) {
      case Year _ -> call.as(DateFunction.YEAR);
      case Quarter _ -> call.as(DateFunction.QUARTER);
      case Month _ -> call.as(DateFunction.MONTH);
      case DayOfMonth _ -> call.as(DateFunction.DAY);
      case DayOfYear _ -> call.as(DateFunction.DAY_OF_YEAR);
      case DayOfWeek _ -> call.as(DateFunction.DAY_OF_WEEK);
      case WeekDay _ -> call.as(DateFunction.WEEKDAY);
      case WeekOfYear _ -> call.as(DateFunction.WEEK_OF_YEAR);
      case LastDay _ -> call.as(DateFunction.LAST_DAY);
      case DateAdd _ -> call.as(Arithmetic.ADD);
      case DateSub _, DateDiff _ -> call.as(Arithmetic.SUBTRACT);
      case Hour hour -> clock(call, TimeZoneFunction.Step.HOUR, hour);
      case Minute minute -> clock(call, TimeZoneFunction.Step.MINUTE, minute);
      case Second second -> clock(call, TimeZoneFunction.Step.SECOND, second);
      case TruncDate _ -> truncateDate(call);
      case TruncTimestamp truncation -> truncateTimestamp(call, truncation.zoneId());
      default -> null;
    };
  }

  private static Expression clock(
      CatalystCall call, TimeZoneFunction.Step step, TimeZoneAwareExpression node) {
    boolean instant = call.first().type() == Primitive.TIMESTAMP;
    return call.as(new TimeZoneFunction(step, instant ? node.zoneId() : ZoneOffset.UTC));
  }

  private static @Nullable Expression truncateDate(CatalystCall call) {
    DateFunction start = startOf(level(call, 1));
    // Before the first date there is, Spark fails for a quarter and wraps around for the others.
    return start == null
        ? null
        : call.as(start, CatalystCall.mode(start == DateFunction.START_OF_QUARTER), 0, 1);
  }

  private static @Nullable Expression truncateTimestamp(CatalystCall call, ZoneId zone) {
    String level = level(call, 0);
    TimeZoneFunction.Step step =
        switch (level) {
          case "MINUTE" -> TimeZoneFunction.Step.START_OF_MINUTE;
          case "HOUR" -> TimeZoneFunction.Step.START_OF_HOUR;
          case "DAY", "DD" -> TimeZoneFunction.Step.START_OF_DAY;
          default -> null;
        };
    if (step != null) {
      return call.as(new TimeZoneFunction(step, zone), Call.Mode.ANSI, 1, 2);
    }
    DateFunction start = startOf(level);
    if (start == null) {
      return null;
    }
    TimeZoneFunction toDate = new TimeZoneFunction(TimeZoneFunction.Step.TO_DATE, zone);
    Call day =
        Call.of(start, Primitive.DATE, Call.of(toDate, Primitive.DATE, call.operands().getLast()));
    // Spark takes the same last step as this cast does, so their errors are the same.
    Cast cast =
        new Cast(
            new BoundReference(0, DataTypes.DateType, true),
            DataTypes.TimestampType,
            Option.apply(zone.getId()),
            EvalMode.LEGACY());
    return CastTranslator.translate(new CatalystCall(cast, List.of(day), call.type()));
  }

  private static String level(CatalystCall call, int index) {
    return Objects.requireNonNullElse(call.text(index), "").toUpperCase(Locale.ROOT);
  }

  private static @Nullable DateFunction startOf(String level) {
    return switch (level) {
      case "WEEK" -> DateFunction.START_OF_WEEK;
      case "MONTH", "MON", "MM" -> DateFunction.START_OF_MONTH;
      case "QUARTER" -> DateFunction.START_OF_QUARTER;
      case "YEAR", "YYYY", "YY" -> DateFunction.START_OF_YEAR;
      default -> null;
    };
  }
}
