package io.colstore.spark.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

/** Tests that run once in each set-up. */
@ParameterizedClass
@EnumSource(SetUp.class)
public abstract class EverySetUpTest extends SparkTest {
  @Parameter protected SetUp setUp;

  @Override
  protected final SetUp setUp() {
    return setUp;
  }

  protected final List<String> rowsOf(String table) {
    return rows(spark.table(table));
  }

  /** Asserts that an action fails with these words, and leaves the rows of table t as they were. */
  protected final void assertKeepsTable(ThrowingCallable action, String words) {
    List<String> before = rowsOf("t");
    assertThatThrownBy(action).hasStackTraceContaining(words);
    assertThat(rowsOf("t")).isEqualTo(before);
  }
}
