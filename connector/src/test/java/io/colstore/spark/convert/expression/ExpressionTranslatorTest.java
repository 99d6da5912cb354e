package io.colstore.spark.convert.expression;

import static org.assertj.core.api.Assertions.assertThat;

import io.colstore.engine.expression.Call;
import io.colstore.engine.expression.Expression;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.type.Type.Primitive;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.EqualTo;
import org.apache.spark.sql.catalyst.expressions.IsNull;
import org.apache.spark.sql.catalyst.expressions.Not;
import org.apache.spark.sql.catalyst.types.DataTypeUtils;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StringType;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;

class ExpressionTranslatorTest {
  private static Attribute column(DataType type) {
    return DataTypeUtils.toAttribute(DataTypes.createStructField("c", type, true));
  }

  private static @Nullable Expression translate(
      org.apache.spark.sql.catalyst.expressions.Expression expression, Type stored) {
    return ExpressionTranslator.translate(
        expression, node -> node instanceof Attribute ? new Expression.Column(0, stored) : null);
  }

  @Test
  void leavesComparingCollatedStringsToSparksCode() {
    Attribute plain = column(DataTypes.StringType);
    Attribute collated = column(StringType.apply("UTF8_LCASE"));

    assertThat(translate(new EqualTo(plain, plain), Primitive.STRING)).hasToString("(#0 = #0)");
    assertThat(translate(new EqualTo(collated, collated), Primitive.STRING))
        .hasToString("spark{(#0 = #0)}");
    assertThat(translate(new IsNull(collated), Primitive.STRING)).hasToString("(#0 IS NULL)");
  }

  @Test
  void declinesWhatIsTooDeep() {
    org.apache.spark.sql.catalyst.expressions.Expression nested = column(DataTypes.BooleanType);
    for (int depth = 1; depth < Call.MAX_DEPTH; depth++) {
      nested = new Not(nested);
    }

    assertThat(translate(nested, Primitive.BOOLEAN)).isNotNull();
    assertThat(translate(new Not(nested), Primitive.BOOLEAN)).isNull();
  }
}
