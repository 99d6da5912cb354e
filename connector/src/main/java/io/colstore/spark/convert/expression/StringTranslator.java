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

  static @Nullable Expression translate(CatalystCall site) {
    boolean text = site.first().type() == Primitive.STRING;
    return switch (site.node()) {
      case Length _ -> site.call(text ? StringFunction.LENGTH : StringFunction.OCTET_LENGTH);
      case OctetLength _ -> site.call(StringFunction.OCTET_LENGTH);
      case Substring _ when text -> site.call(StringFunction.SUBSTRING);
      case Concat _ -> site.call(StringFunction.CONCAT);
      case StartsWith _ -> site.call(StringFunction.STARTS_WITH);
      case EndsWith _ -> site.call(StringFunction.ENDS_WITH);
      case Contains _ -> site.call(StringFunction.CONTAINS);
      case Like like -> like(site, like.escapeChar());
      default -> null;
    };
  }

  /** Spark builds its regular expression from UTF-16 units, so it may split a surrogate pair. */
  private static @Nullable Expression like(CatalystCall site, char escape) {
    String pattern = site.text(1);
    if (pattern == null || pattern.codePoints().anyMatch(Character::isSupplementaryCodePoint)) {
      return null;
    }
    LikeFunction wildcards = new LikeFunction(pattern, escape);
    return wildcards.isWellFormed() ? site.call(wildcards, Call.Mode.LEGACY, 0, 1) : null;
  }
}
