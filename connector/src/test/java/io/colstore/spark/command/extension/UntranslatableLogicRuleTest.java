package io.colstore.spark.command.extension;

import static org.assertj.core.api.Assertions.assertThat;

import io.colstore.spark.testing.Outcome;
import io.colstore.spark.testing.Sessions;
import io.colstore.spark.testing.SetUp;
import java.util.List;
import org.apache.spark.sql.classic.SparkSession;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class UntranslatableLogicRuleTest {
  @ParameterizedTest
  @EnumSource(names = {"DEFAULT_CATALOG", "COLSTORE_CATALOG"})
  void anAndOrAnOrMayHaveAnyOperand(SetUp setUp) {
    SparkSession spark = Sessions.fresh(setUp);
    spark.sql("CREATE TABLE t (k INT, b BOOLEAN) USING colstore");
    spark.sql("INSERT INTO t VALUES (0, false), (2, true), (3, NULL)");

    assertThat(rows(spark, "SELECT k FROM t ORDER BY CAST(NULL AS BOOLEAN) OR k = 2 DESC LIMIT 1"))
        .containsExactly("2");
    assertThat(rows(spark, "SELECT k, CAST(k AS BOOLEAN) c FROM t ORDER BY c OR b LIMIT 1"))
        .containsExactly("0 | false");
    assertThat(rows(spark, "SELECT k, CAST(k AS BOOLEAN) AND b c FROM t ORDER BY c, k LIMIT 2"))
        .containsExactly("3 | NULL", "0 | false");

    spark.sql("DELETE FROM t WHERE (b AND CAST(NULL AS BOOLEAN)) IS NULL");
    assertThat(rows(spark, "SELECT k FROM t")).containsExactly("0");
  }

  private static List<String> rows(SparkSession spark, String query) {
    return Outcome.rowsOf(spark.sql(query));
  }
}
