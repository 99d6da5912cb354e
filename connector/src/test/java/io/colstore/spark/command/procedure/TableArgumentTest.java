package io.colstore.spark.command.procedure;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.colstore.spark.testing.SparkTest;
import java.util.List;
import org.junit.jupiter.api.Test;

class TableArgumentTest extends SparkTest {
  private List<String> count(String table) {
    return rows(sql("CALL colstore.system.estimate('" + table + "', 'true')"));
  }

  @Test
  void isResolvedAsBySqlAndOnlyThenInTheProceduresCatalog() {
    sql("CREATE NAMESPACE colstore.arguments");
    sql("CREATE TABLE colstore.arguments.t AS SELECT * FROM range(3)");
    assertThat(count("arguments.t")).containsExactly("3 | 3");
    assertThatThrownBy(() -> count("arguments.absent"))
        .hasMessageContaining("view `arguments`.`absent` cannot be found");

    sql("CREATE NAMESPACE spark_catalog.arguments");
    sql("CREATE TABLE spark_catalog.arguments.t USING colstore AS SELECT * FROM range(5)");
    assertThat(count("arguments.t")).containsExactly("5 | 5");

    sql("DROP NAMESPACE spark_catalog.arguments CASCADE");
    sql("DROP NAMESPACE colstore.arguments CASCADE");
  }

  @Test
  void withNoNamespaceIsNotLookedForOutsideTheCurrentOne() {
    sql("CREATE TABLE colstore.default.elsewhere AS SELECT * FROM range(3)");

    assertThatThrownBy(() -> count("elsewhere")).hasMessageContaining("TABLE_OR_VIEW_NOT_FOUND");
    sql("DROP TABLE colstore.default.elsewhere");
  }
}
