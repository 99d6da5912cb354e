package io.colstore.spark.command.procedure;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.colstore.spark.testing.SparkTest;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class EstimateProcedureTest extends SparkTest {
  @Override
  protected String catalog() {
    return "colstore";
  }

  private List<String> estimate(String filter) {
    return rows(
        spark.sql("CALL colstore.system.estimate('t', :f)", Map.<String, Object>of("f", filter)));
  }

  @Test
  void boundsHoldTheCountAndWidenForWhatIsNotUnderstood() {
    sql(
        "CREATE TABLE t USING colstore TBLPROPERTIES ('segmentRows' = '100', 'deltaRows' = '0',"
            + " 'autoMerge' = 'false') AS SELECT id, 's' || id AS s FROM range(0, 1000, 1, 1)");
    assertThat(estimate("ID < 200")).containsExactly("200 | 200");
    assertThat(estimate("id < 250")).containsExactly("200 | 300");
    assertThat(estimate("id < 100 + 100 AND hash(s) > 0")).containsExactly("0 | 200");
    assertThat(estimate("id < 200 OR hash(s) > 0")).containsExactly("200 | 1000");
    assertThat(estimate("NOT (id < 200 OR hash(s) > 0)")).containsExactly("0 | 800");
    assertThat(estimate("1 = 1")).containsExactly("1000 | 1000");
    assertThat(estimate("id = NULL")).containsExactly("0 | 0");
    assertThat(estimate("id IN (SELECT 5)")).containsExactly("0 | 1000");
    sql("DELETE FROM t WHERE id < 10");
    assertThat(estimate("id < 200")).containsExactly("190 | 190");
    assertThatThrownBy(() -> estimate("nothing > 1")).hasMessageContaining("`nothing`");
  }
}
