package io.colstore.spark.convert.filter;

import static org.assertj.core.api.Assertions.assertThat;

import io.colstore.spark.convert.type.StoreTypes;
import io.colstore.store.data.predicate.SqlFilter;
import io.colstore.store.data.type.Schema;
import io.colstore.store.data.type.Value;
import io.colstore.store.format.definition.TableDefinition;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.spark.sql.connector.expressions.Expression;
import org.apache.spark.sql.connector.expressions.Expressions;
import org.apache.spark.sql.connector.expressions.LiteralValue;
import org.apache.spark.sql.connector.expressions.filter.And;
import org.apache.spark.sql.connector.expressions.filter.Or;
import org.apache.spark.sql.connector.expressions.filter.Predicate;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.Decimal;
import org.apache.spark.sql.types.DecimalType;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.unsafe.types.UTF8String;
import org.junit.jupiter.api.Test;

class FilterTranslatorTest {
  private static final Schema SCHEMA =
      TableDefinition.create(
              StoreTypes.columns(
                  StructType.fromDDL(
                      "n INT, d DECIMAL(9,2), s STRING, c STRING COLLATE UTF8_LCASE")),
              Map.of())
          .schema();

  private final FilterTranslator translator = new FilterTranslator(SCHEMA);

  private static Predicate equal(String column, Object value, DataType type) {
    return new Predicate(
        "=", new Expression[] {Expressions.column(column), new LiteralValue<>(value, type)});
  }

  private static Predicate chain(int length) {
    return IntStream.range(0, length)
        .mapToObj(i -> equal("n", i, DataTypes.IntegerType))
        .reduce(Or::new)
        .orElseThrow();
  }

  private static SqlFilter in(int length) {
    return SqlFilter.in(
        SCHEMA.columns().getFirst(),
        IntStream.range(0, length).mapToObj(Value.OfLong::new).toList());
  }

  @Test
  void declinesLiteralsOfAnotherTypeAndCollatedStrings() {
    UTF8String text = UTF8String.fromString("a");
    assertThat(translator.translate(equal("s", text, DataTypes.StringType))).isNotNull();
    assertThat(
            List.of(
                equal("n", 1L, DataTypes.LongType),
                equal("d", Decimal.apply("1.505"), new DecimalType(9, 3)),
                equal("s", text, StringType.apply("UTF8_LCASE")),
                equal("c", text, DataTypes.StringType),
                equal("absent", 1, DataTypes.IntegerType)))
        .allSatisfy(predicate -> assertThat(translator.translate(predicate)).isNull());
  }

  @Test
  void joinsChainsAndDeclinesVeryDeepOnes() {
    assertThat(translator.translate(chain(400)).whenTrue()).isEqualTo(in(400).whenTrue());
    assertThat(translator.translate(chain(50_000))).isNull();
  }

  @Test
  void declinesConditionsPastTheLimits() {
    Predicate deep = equal("n", 0, DataTypes.IntegerType);
    for (int level = 0; level < 100; level++) {
      deep = level % 2 == 0 ? new Or(chain(1), deep) : new And(chain(1), deep);
    }
    assertThat(translator.translate(deep)).isNotNull();
    assertThat(translator.translate(new Or(chain(1), deep))).isNull();

    Expression[] operands = new Expression[1_000_002];
    Arrays.fill(operands, new LiteralValue<>(0, DataTypes.IntegerType));
    operands[0] = Expressions.column("n");
    assertThat(translator.translate(new Predicate("IN", operands))).isNull();
    assertThat(translator.translate(new Predicate("IN", Arrays.copyOf(operands, 1_000_001))))
        .isEqualTo(in(1));
  }

  @Test
  void takesALongInList() {
    Expression[] operands = new Expression[100_001];
    Arrays.setAll(operands, i -> new LiteralValue<>(i - 1, DataTypes.IntegerType));
    operands[0] = Expressions.column("n");
    assertThat(translator.translate(new Predicate("IN", operands))).isEqualTo(in(100_000));
  }
}
