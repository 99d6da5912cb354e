package io.colstore.it.harness;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.junit.jupiter.api.Test;

class HarnessTest {
  @Test
  void answersMayDifferInOrderOnly() {
    Answers.requireSame("q", rows(1, new byte[] {7}, null), rows(null, 1, new byte[] {7}));

    assertDiffer(rows(1, 1, 2), rows(1, 2, 2));
    assertDiffer(rows(1), rows(1, 1));
    assertDiffer(rows(new byte[] {7}), rows(new byte[] {8}));
    assertDiffer(rows((Object) null), rows("NULL"));
  }

  @Test
  void onlyDoublesMayBeNearlyEqual() {
    List<List<Object>> own =
        List.of(List.of("a", new BigDecimal("0.33"), 7L), List.of("a", 1.0, 8));
    Answers.requireClose("q", own, List.of(List.of("a", 1 + 1e-12, 8L), List.of("a", 1 / 3.0, 7)));

    for (List<Object> other :
        List.<List<Object>>of(
            List.of("b", 0.33, 7),
            List.of("a", 0.35, 7),
            List.of("a", new BigDecimal("0.34"), 7),
            List.of("a", 0.33, 8),
            own.getLast())) {
      assertThatThrownBy(() -> Answers.requireClose("q", own, List.of(own.getLast(), other)))
          .isInstanceOf(WrongAnswer.class);
    }
  }

  @Test
  void aWrongAnswerInAnyRoundFailsTheRace() {
    TimedWork right = new TimedWork("right", round -> rows(round));
    TimedWork wrong = new TimedWork("wrong", round -> rows(round == 1 ? -1 : round));

    assertThatThrownBy(() -> new InterleavedTimer("q", List.of(right, right, wrong)).medians(3))
        .isInstanceOf(WrongAnswer.class)
        .hasMessageContaining("q, right and wrong");
  }

  @Test
  void contendersTakeTurns() {
    List<String> calls = new ArrayList<>();
    TimedWork a = TimedWork.silent("a", round -> calls.add("a" + round));
    TimedWork b = TimedWork.silent("b", round -> calls.add("b" + round));

    assertThat(new InterleavedTimer("q", List.of(a, b)).medians(3))
        .map(Figure::name)
        .containsExactly("a", "b");
    assertThat(calls).containsExactly("a0", "b0", "b1", "a1", "a2", "b2");
  }

  @Test
  void aTargetHoldsUpToItsBound() {
    Figure fast = Figure.time("fast", 100);
    Figure slow = Figure.time("slow", 400);

    assertThat(new PerformanceTarget.AsFast(4).holds(fast, slow)).isTrue();
    assertThat(new PerformanceTarget.AsFast(4.1).holds(fast, slow)).isFalse();
    assertThat(new PerformanceTarget.AtMost(4).holds(slow, fast)).isTrue();
    assertThat(new PerformanceTarget.AtMost(3.9).holds(slow, fast)).isFalse();
  }

  private static void assertDiffer(List<Row> left, List<Row> right) {
    assertThatThrownBy(() -> Answers.requireSame("q", left, right)).isInstanceOf(WrongAnswer.class);
  }

  private static List<Row> rows(Object... values) {
    return Arrays.stream(values).map(value -> RowFactory.create(new Object[] {value})).toList();
  }
}
