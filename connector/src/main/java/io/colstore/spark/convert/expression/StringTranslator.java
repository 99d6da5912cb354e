package io.colstore.spark.convert.expression;

import io.colstore.engine.expression.Call;
import io.colstore.engine.expression.Expression;
import io.colstore.engine.expression.LikeFunction;
import io.colstore.engine.expression.StringFunction;
import io.colstore.store.data.type.Type.Primitive;
import org.apache.spark.sql.catalyst.expressions.Concat;
import org.apache.spark.sql.catalyst.expressions.Contains;
import org.apache.spark.sql.catalyst.expressions.EndsWith;
import org.apache.spark.sql.catalyst.expressions.Length;
import org.apache.spark.sql.catalyst.expressions.Like;
import org.apache.spark.sql.catalyst.expressions.OctetLength;
import org.apache.spark.sql.catalyst.expressions.StartsWith;
import org.apache.spark.sql.catalyst.expressions.Substring;
import org.jspecify.annotations.Nullable;

/** Translates the functions of strings, which are known to have no collation. */
final class StringTranslator {
  private StringTranslator() {}

  static @Nullable Expression translate(CatalystCall call) {
    boolean text = call.first().type() == Primitive.STRING;
    return switch (call.node()) {
      case Length _ -> call.as(text ? StringFunction.LENGTH : StringFunction.OCTET_LENGTH);
      case OctetLength _ -> call.as(StringFunction.OCTET_LENGTH);
      case Substring _ when text -> call.as(StringFunction.SUBSTRING);
      case Concat _ -> call.as(StringFunction.CONCAT);
      case StartsWith _ -> call.as(StringFunction.STARTS_WITH);
      case EndsWith _ -> call.as(StringFunction.ENDS_WITH);
      case Contains _ -> call.as(StringFunction.CONTAINS);
      case Like like -> like(call, like.escapeChar());
      default -> null;
    };
  }

  /** Spark builds its regular expression from UTF-16 units, so it may split a surrogate pair. */
  private static @Nullable Expression like(CatalystCall call, char escape) {
    String pattern = call.text(1);
    if (pattern == null || pattern.codePoints().anyMatch(Character::isSupplementaryCodePoint)) {
      return null;
    }
    LikeFunction wildcards = new LikeFunction(pattern, escape);
    return wildcards.isWellFormed() ? call.as(wildcards, Call.Mode.LEGACY, 0, 1) : null;
  }
}
