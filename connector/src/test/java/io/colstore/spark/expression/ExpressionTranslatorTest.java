package io.colstore.spark.expression;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import io.colstore.store.expression.Call;
import io.colstore.store.expression.Evaluator;
import io.colstore.store.expression.Expression;
import io.colstore.store.type.Field;
import io.colstore.store.type.Type;
import io.colstore.store.type.Type.Primitive;
import io.colstore.store.type.Value;
import io.colstore.store.vector.StructVector;
import io.colstore.store.vector.Vector;
import java.util.List;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.EqualTo;
import org.apache.spark.sql.catalyst.expressions.GetStructField;
import org.apache.spark.sql.catalyst.expressions.IsNull;
import org.apache.spark.sql.catalyst.expressions.Not;
import org.apache.spark.sql.catalyst.types.DataTypeUtils;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import scala.Option;

class ExpressionTranslatorTest {
  private static Attribute column(DataType type) {
    return DataTypeUtils.toAttribute(DataTypes.createStructField("c", type, true));
  }

  private static @Nullable Expression translate(
      org.apache.spark.sql.catalyst.expressions.Expression expression, Type stored) {
    return ExpressionTranslator.translate(expression, _ -> new Expression.Column(0, stored));
  }

  @Test
  void neverComparesCollatedStrings() {
    Attribute plain = column(DataTypes.StringType);
    Attribute collated = column(StringType.apply("UTF8_LCASE"));

    assertThat(translate(new EqualTo(plain, plain), Primitive.STRING)).hasToString("(#0 = #0)");
    assertThat(translate(new EqualTo(collated, collated), Primitive.STRING)).isNull();
    assertThat(translate(collated, Primitive.STRING)).isNull();
    assertThat(translate(new IsNull(collated), Primitive.STRING)).hasToString("(#0 IS NULL)");
  }

  @Test
  void readsAFieldOfAPrunedStructByName() {
    Attribute pruned = column(new StructType().add("y", DataTypes.IntegerType));
    List<Field> fields = List.of(Field.of("x", Primitive.INT), Field.of("y", Primitive.INT));
    StructVector stored = new StructVector(fields);
    stored.append(new Value.Items(List.of(new Value.OfLong(1), new Value.OfLong(2))));
    stored.appendNull();

    Expression y =
        translate(new GetStructField(pruned, 0, Option.empty()), new Type.Struct(fields));
    Vector values = Evaluator.of(requireNonNull(y)).evaluate(_ -> stored, 2);

    assertThat(values.get(0)).isEqualTo(new Value.OfLong(2));
    assertThat(values.isNull(1)).isTrue();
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
