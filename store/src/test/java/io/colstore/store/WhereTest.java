package io.colstore.store;

import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.arrow.vector.types.DateUnit;
import org.apache.arrow.vector.types.FloatingPointPrecision;
import org.apache.arrow.vector.types.TimeUnit;
import org.apache.arrow.vector.types.pojo.ArrowType;
import org.junit.jupiter.api.Test;

class WhereTest extends ApiTest {
  private ColstoreTable table;

  private void fill(ArrowType type, Object... values) {
    table = create(Map.of(), field("x", type));
    table.append(batch(List.of(field("x", type)), values));
  }

  private List<String> matching(Where condition) {
    return rows(table.scan().where(condition));
  }

  private static BigDecimal exact(Object number) {
    return number instanceof Float || number instanceof Double
        ? new BigDecimal(((Number) number).doubleValue())
        : new BigDecimal(number.toString());
  }

  private void checkNumbers(ArrowType type, Object... values) {
    fill(type, Arrays.copyOf(values, values.length + 1));
    List<Object> literals = new ArrayList<>(List.of(values));
    literals.addAll(
        List.of(
            0,
            -0.0,
            0.1,
            0.1f,
            2.5,
            -2.5,
            Long.MIN_VALUE,
            Long.MAX_VALUE,
            BigInteger.TWO.pow(63),
            (1L << 53) + 1));
    Stream.of("0.1", "2.000", "1e999999999", "-1e999999999", "1e-999999999", "-1e-999999999")
        .map(BigDecimal::new)
        .forEach(literals::add);
    for (Object literal : literals) {
      List<Where> conditions =
          List.of(Where.less("x", literal), Where.equal("x", literal), Where.greater("x", literal));
      for (int i = 0; i < conditions.size(); i++) {
        int order = i - 1;
        List<String> expected =
            Arrays.stream(values)
                .filter(value -> exact(value).compareTo(exact(literal)) == order)
                .map(String::valueOf)
                .toList();
        assertThat(matching(conditions.get(i)))
            .as("%s against %s", type, literal)
            .isEqualTo(expected);
        assertThat(matching(Where.not(conditions.get(i)))).hasSize(values.length - expected.size());
      }
    }
    assertThat(matching(Where.less("x", Double.NaN))).hasSize(values.length);
    assertThat(matching(Where.lessOrEqual("x", Double.NEGATIVE_INFINITY))).isEmpty();
  }

  @Test
  void numbersCompareExactly() {
    checkNumbers(INT, Integer.MIN_VALUE, -3, 0, 2, 3, Integer.MAX_VALUE);
    checkNumbers(BIGINT, Long.MIN_VALUE, 0L, 1L << 53, Long.MAX_VALUE);
    checkNumbers(
        new ArrowType.FloatingPoint(FloatingPointPrecision.SINGLE),
        -Float.MAX_VALUE,
        -0f,
        0f,
        0.1f,
        2f);
    checkNumbers(
        new ArrowType.FloatingPoint(FloatingPointPrecision.DOUBLE),
        -0d,
        0.1,
        0x1p53,
        Double.MAX_VALUE);
    for (int precision : new int[] {5, 30}) {
      checkNumbers(
          new ArrowType.Decimal(precision, 2, 128),
          Stream.of("-2.50", "0.00", "0.10", "999.99").map(BigDecimal::new).toArray());
    }
  }

  @Test
  void timesCompareExactly() {
    fill(new ArrowType.Timestamp(TimeUnit.MICROSECOND, "UTC"), -1L, 0L, 1L);
    assertThat(matching(Where.greaterOrEqual("x", Instant.EPOCH.minusNanos(1))))
        .containsExactly("0", "1");
    assertThat(matching(Where.equal("x", Instant.EPOCH.plusNanos(1)))).isEmpty();
    assertThat(matching(Where.equal("x", Instant.EPOCH.atOffset(ZoneOffset.ofHours(2)))))
        .containsExactly("0");
    assertThat(matching(Where.and(Where.greater("x", Instant.MIN), Where.less("x", Instant.MAX))))
        .hasSize(3);
    assertRefused(() -> matching(Where.less("x", LocalDate.EPOCH)), "TIMESTAMP", "LocalDate");
    fill(new ArrowType.Date(DateUnit.DAY), 0, 1);
    assertThat(matching(Where.in("x", List.of(LocalDate.EPOCH, LocalDate.MAX))))
        .containsExactly("0");
    fill(new ArrowType.Duration(TimeUnit.MICROSECOND), -2L, -1L);
    assertThat(matching(Where.less("x", Duration.ofNanos(-1500)))).containsExactly("PT-0.000002S");
  }

  @Test
  void nullMatchesOnlyIsNull() {
    fill(STRING, "ab", "b", null);
    assertThat(matching(Where.not(Where.startsWith("x", "a")))).containsExactly("b");
    assertThat(matching(Where.or(Where.isNull("X"), Where.equal("x", "b"))))
        .containsExactly("b", "null");
    assertThat(matching(Where.in("x", List.of()))).isEmpty();
    assertRefused(() -> Where.equal("x", null), "isNull");
    assertRefused(() -> matching(Where.equal("x", 1)), "STRING", "Integer");
    assertRefused(() -> matching(Where.isNull("y")), "Unknown column `y`");
  }
}
