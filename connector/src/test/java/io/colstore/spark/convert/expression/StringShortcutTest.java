package io.colstore.spark.convert.expression;

import static org.assertj.core.api.Assertions.assertThat;

import io.colstore.store.data.vector.BytesVector;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.expressions.BoundReference;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.apache.spark.sql.catalyst.expressions.GetJsonObject;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.expressions.Lower;
import org.apache.spark.sql.catalyst.expressions.Upper;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.unsafe.types.UTF8String;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Whatever a shortcut answers, Spark's own code answers too. */
class StringShortcutTest {
  private static final int TEXTS = 20_000;
  private static final Expression TEXT = new BoundReference(0, DataTypes.StringType, true);
  private static final List<String> NAMES =
      List.of("\"a\"", "\"a\"", "\"b\"", "\"ab\"", "\"A\"", "\"\"");
  private static final List<String> VALUES =
      List.of(
          "null",
          "true",
          "false",
          "0",
          "-0",
          "-17",
          "1.50",
          "123456789012345678901234",
          "\"x y\"",
          "\"\"",
          "\"Zz@[`{\"",
          "\"é\"",
          "\"q\\\"\\n\"");
  private static final List<String> DAMAGE =
      List.of(
          "", " ", "\n", "0", "e1", ".", "-", "'", "\"", "\\", "\\u0061", ",", ":", "{", "}", "]",
          "n", "\0", "é");

  private final Random random = new Random(7);

  static Stream<Expression> functions() {
    return Stream.concat(
        Stream.of(new Lower(TEXT), new Upper(TEXT)),
        Stream.of("$.a", "$.a.b")
            .map(path -> new GetJsonObject(TEXT, Literal.create(path, DataTypes.StringType))));
  }

  @ParameterizedTest
  @MethodSource("functions")
  void agreesWithSpark(Expression function) {
    StringShortcut shortcut = StringShortcut.of(function);
    int values = 0;
    for (int i = 0; i < TEXTS; i++) {
      StringBuilder text = new StringBuilder(json(0));
      if (random.nextInt(3) == 0) {
        int at = random.nextInt(text.length());
        text.replace(at, at + random.nextInt(2), pick(DAMAGE));
      }
      byte[] padded = ("\"" + text + "1}").getBytes(StandardCharsets.UTF_8);
      BytesVector out = new BytesVector();
      if (shortcut.apply(padded, 1, padded.length - 2, out)) {
        Object expected =
            function.eval(
                new GenericInternalRow(new Object[] {UTF8String.fromString(text.toString())}));
        assertThat((Object) (out.isNull(0) ? null : UTF8String.fromBytes(out.getBytes(0))))
            .as("%s", text)
            .isEqualTo(expected);
        values += expected == null ? 0 : 1;
      }
    }
    assertThat(values).isGreaterThan(TEXTS / 200);
  }

  private String json(int depth) {
    int kind = depth == 3 ? 0 : random.nextInt(depth == 0 ? 12 : 5);
    if (kind < 2) {
      return pick(VALUES);
    }
    Stream<String> members = Stream.generate(() -> json(depth + 1)).limit(random.nextInt(4));
    return kind == 2
        ? members.collect(Collectors.joining(",", "[", "]"))
        : members
            .map(value -> pick(NAMES) + ": " + value)
            .collect(Collectors.joining(", ", "{", "}"));
  }

  private String pick(List<String> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
