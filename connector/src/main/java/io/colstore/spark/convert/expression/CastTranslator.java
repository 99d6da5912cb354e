package io.colstore.spark.convert.expression;

import io.colstore.engine.expression.Call;
import io.colstore.engine.expression.CastFunction;
import io.colstore.engine.expression.Expression;
import io.colstore.engine.expression.TimeZoneFunction;
import io.colstore.store.data.type.Scalars;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.type.Type.Primitive;
import java.time.ZoneId;
import java.time.ZoneOffset;
import org.apache.spark.sql.catalyst.expressions.Cast;
import org.jspecify.annotations.Nullable;

/** Translates casts. None parses a string. */
final class CastTranslator {
  /** A double tells all decimals of so many digits apart. */
  private static final int DOUBLE_DIGITS = 15;

  private CastTranslator() {}

  static @Nullable Expression translate(CatalystCall call) {
    if (!(call.node() instanceof Cast cast)) {
      return null;
    }
    Type from = call.first().type();
    Type to = call.type();
    Call.Mode mode = CatalystCall.mode(cast.evalMode());
    if (cast.child().dataType().equals(cast.dataType())) {
      return call.first();
    }
    if (isPlain(from, to, mode)) {
      return call.as(CastFunction.CAST, mode);
    }
    TimeZoneFunction step = temporal(cast, from, to);
    // A timestamp that overflows is an error even with ANSI mode off.
    return step == null ? null : call.as(step, mode == Call.Mode.TRY ? mode : Call.Mode.ANSI);
  }

  private static boolean isPlain(Type from, Type to, Call.Mode mode) {
    if (from instanceof Type.Decimal(int precision, int scale)
        && ArithmeticTranslator.isInteger(to)) {
      // Depending on how it happens to hold a value, Spark fails on a scale above 18, and checks
      // the range of a narrow integer by way of a double.
      boolean viaDouble = to != Primitive.BIGINT && mode != Call.Mode.LEGACY;
      return scale <= Type.Decimal.MAX_LONG_DIGITS
          && (!viaDouble || precision <= DOUBLE_DIGITS || scale == 0);
    }
    if (from == Primitive.BOOLEAN || to == Primitive.BOOLEAN) {
      Type other = from == Primitive.BOOLEAN ? to : from;
      return ArithmeticTranslator.isInteger(other) || Scalars.isFloating(other);
    }
    return (ArithmeticTranslator.isNumber(from) && ArithmeticTranslator.isNumber(to))
        || (ArithmeticTranslator.isInteger(from) && to == Primitive.STRING)
        || (from == Primitive.STRING && to == Primitive.BINARY);
  }

  private static @Nullable TimeZoneFunction temporal(Cast cast, Type from, Type to) {
    if (!isTemporal(from) || !isTemporal(to)) {
      return null;
    }
    ZoneId zone =
        from == Primitive.TIMESTAMP || to == Primitive.TIMESTAMP ? cast.zoneId() : ZoneOffset.UTC;
    if (from == Primitive.DATE || to == Primitive.DATE) {
      return new TimeZoneFunction(
          to == Primitive.DATE ? TimeZoneFunction.Step.TO_DATE : TimeZoneFunction.Step.FROM_DATE,
          zone);
    }
    return new TimeZoneFunction(
        to == Primitive.TIMESTAMP
            ? TimeZoneFunction.Step.FROM_WALL_CLOCK
            : TimeZoneFunction.Step.TO_WALL_CLOCK,
        zone);
  }

  private static boolean isTemporal(Type type) {
    return type == Primitive.DATE || type == Primitive.TIMESTAMP || type == Primitive.TIMESTAMP_NTZ;
  }
}
