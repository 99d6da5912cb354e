package io.colstore.spark.convert.expression;

import io.colstore.engine.expression.Arithmetic;
import io.colstore.engine.expression.Call;
import io.colstore.engine.expression.DatePart;
import io.colstore.engine.expression.Expression;
import io.colstore.engine.expression.Zoned;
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
final class Dates {
  private Dates() {}

  static @Nullable Expression translate(Site site) {
    return switch (site.node()) {
      case Year _ -> site.call(DatePart.YEAR);
      case Quarter _ -> site.call(DatePart.QUARTER);
      case Month _ -> site.call(DatePart.MONTH);
      case DayOfMonth _ -> site.call(DatePart.DAY);
      case DayOfYear _ -> site.call(DatePart.DAY_OF_YEAR);
      case DayOfWeek _ -> site.call(DatePart.DAY_OF_WEEK);
      case WeekDay _ -> site.call(DatePart.WEEKDAY);
      case WeekOfYear _ -> site.call(DatePart.WEEK_OF_YEAR);
      case LastDay _ -> site.call(DatePart.LAST_DAY);
      case DateAdd _ -> site.call(Arithmetic.ADD);
      case DateSub _, DateDiff _ -> site.call(Arithmetic.SUBTRACT);
      case Hour hour -> clock(site, Zoned.Step.HOUR, hour);
      case Minute minute -> clock(site, Zoned.Step.MINUTE, minute);
      case Second second -> clock(site, Zoned.Step.SECOND, second);
      case TruncDate _ -> truncateDate(site);
      case TruncTimestamp truncation -> truncateTimestamp(site, truncation.zoneId());
      default -> null;
    };
  }

  private static Expression clock(Site site, Zoned.Step step, TimeZoneAwareExpression node) {
    boolean instant = site.first().type() == Primitive.TIMESTAMP;
    return site.call(new Zoned(step, instant ? node.zoneId() : ZoneOffset.UTC));
  }

  private static @Nullable Expression truncateDate(Site site) {
    DatePart start = startOf(level(site, 1));
    // Before the first date there is, Spark fails for a quarter and wraps around for the others.
    return start == null
        ? null
        : site.call(start, Site.mode(start == DatePart.START_OF_QUARTER), 0, 1);
  }

  private static @Nullable Expression truncateTimestamp(Site site, ZoneId zone) {
    String level = level(site, 0);
    Zoned.Step step =
        switch (level) {
          case "MINUTE" -> Zoned.Step.START_OF_MINUTE;
          case "HOUR" -> Zoned.Step.START_OF_HOUR;
          case "DAY", "DD" -> Zoned.Step.START_OF_DAY;
          default -> null;
        };
    if (step != null) {
      return site.call(new Zoned(step, zone), Call.Mode.ANSI, 1, 2);
    }
    DatePart start = startOf(level);
    if (start == null) {
      return null;
    }
    Zoned toDate = new Zoned(Zoned.Step.TO_DATE, zone);
    Call day =
        Call.of(start, Primitive.DATE, Call.of(toDate, Primitive.DATE, site.operands().getLast()));
    // Spark takes the same last step as this cast does, so their errors are the same.
    Cast cast =
        new Cast(
            new BoundReference(0, DataTypes.DateType, true),
            DataTypes.TimestampType,
            Option.apply(zone.getId()),
            EvalMode.LEGACY());
    return Casts.translate(new Site(cast, List.of(day), site.type()));
  }

  private static String level(Site site, int index) {
    return Objects.requireNonNullElse(site.text(index), "").toUpperCase(Locale.ROOT);
  }

  private static @Nullable DatePart startOf(String level) {
    return switch (level) {
      case "WEEK" -> DatePart.START_OF_WEEK;
      case "MONTH", "MON", "MM" -> DatePart.START_OF_MONTH;
      case "QUARTER" -> DatePart.START_OF_QUARTER;
      case "YEAR", "YYYY", "YY" -> DatePart.START_OF_YEAR;
      default -> null;
    };
  }
}
