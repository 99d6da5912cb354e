package io.colstore.spark.convert.expression;

import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;
import org.apache.spark.sql.catalyst.expressions.ArrayContains;
import org.apache.spark.sql.catalyst.expressions.BitwiseAnd;
import org.apache.spark.sql.catalyst.expressions.BitwiseCount;
import org.apache.spark.sql.catalyst.expressions.BitwiseOr;
import org.apache.spark.sql.catalyst.expressions.BitwiseXor;
import org.apache.spark.sql.catalyst.expressions.Ceil;
import org.apache.spark.sql.catalyst.expressions.ConcatWs;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.Floor;
import org.apache.spark.sql.catalyst.expressions.GetJsonObject;
import org.apache.spark.sql.catalyst.expressions.Greatest;
import org.apache.spark.sql.catalyst.expressions.InitCap;
import org.apache.spark.sql.catalyst.expressions.IsNaN;
import org.apache.spark.sql.catalyst.expressions.Least;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.expressions.Lower;
import org.apache.spark.sql.catalyst.expressions.Md5;
import org.apache.spark.sql.catalyst.expressions.Murmur3Hash;
import org.apache.spark.sql.catalyst.expressions.Pow;
import org.apache.spark.sql.catalyst.expressions.RLike;
import org.apache.spark.sql.catalyst.expressions.Sha1;
import org.apache.spark.sql.catalyst.expressions.Size;
import org.apache.spark.sql.catalyst.expressions.String2TrimExpression;
import org.apache.spark.sql.catalyst.expressions.StringInstr;
import org.apache.spark.sql.catalyst.expressions.StringLocate;
import org.apache.spark.sql.catalyst.expressions.StringReplace;
import org.apache.spark.sql.catalyst.expressions.StringTranslate;
import org.apache.spark.sql.catalyst.expressions.SubstringIndex;
import org.apache.spark.sql.catalyst.expressions.UnaryMathExpression;
import org.apache.spark.sql.catalyst.expressions.Upper;
import org.apache.spark.sql.catalyst.expressions.XxHash64;
import org.jspecify.annotations.Nullable;

/**
 * Functions of Spark's that have a result for any operands. The engine may compute one for rows
 * that turn out to be unwanted, and so below a join or inside a kernel. One that is missing here is
 * only computed later than it could be.
 */
final class TotalFunctions {
  private TotalFunctions() {}

  static boolean contains(Expression node) {
    return switch (node) {
      case Ceil _, Floor _ -> false;
      case Upper _, Lower _, InitCap _, String2TrimExpression _, StringReplace _ -> true;
      case SubstringIndex _, StringInstr _, StringLocate _, StringTranslate _, ConcatWs _ -> true;
      case GetJsonObject _, Md5 _, Sha1 _, Murmur3Hash _, XxHash64 _, Size _, ArrayContains _ ->
          true;
      case UnaryMathExpression _, Pow _, Greatest _, Least _, IsNaN _ -> true;
      case BitwiseAnd _, BitwiseOr _, BitwiseXor _, BitwiseCount _ -> true;
      case RLike like -> like.right() instanceof Literal pattern && compiles(pattern.value());
      default -> false;
    };
  }

  private static boolean compiles(@Nullable Object pattern) {
    try {
      return Pattern.compile(String.valueOf(pattern)) != null;
    } catch (PatternSyntaxException _) {
      return false;
    }
  }
}
