package io.colstore.store;

import static org.assertj.core.api.Assertions.assertThat;

import io.colstore.store.data.type.Field;
import io.colstore.store.data.type.Type;
import io.colstore.store.format.definition.TableDefinition;
import io.colstore.store.io.LocalStorage;
import io.colstore.store.table.Table;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.arrow.vector.VectorSchemaRoot;
import org.junit.jupiter.api.Test;

/** Tables as Spark defines them keep their rules when they are written without it. */
class SparkFieldRulesTest extends ApiTest {
  private static final Field TEXT = Field.of("s", Type.Primitive.STRING);

  private ColstoreTable table(Map<String, String> attributes, Map<String, String> checks) {
    Path path = newPath();
    List<Field> columns =
        List.of(TEXT.withAttributes(attributes), Field.of("n", Type.Primitive.INT));
    Table.at(new LocalStorage(path))
        .create(TableDefinition.create(columns, Map.of()).withChecks(checks), "CREATE")
        .commit();
    return ColstoreTable.open(path);
  }

  private ColstoreTable declared(String type) {
    return table(
        Map.of("spark.metadata", "{\"__CHAR_VARCHAR_TYPE_STRING\":\"" + type + "\"}"), Map.of());
  }

  private VectorSchemaRoot texts(Object... values) {
    return batch(List.of(field("s", STRING)), values);
  }

  @Test
  void charIsPaddedAndVarcharIsLimited() {
    ColstoreTable chars = declared("char(3)");
    chars.append(texts("é", "abc  "));
    assertThat(rows(chars.scan().columns("s"))).containsExactly("é  ", "abc");
    assertThat(rows(chars.scan().columns("s").where(Where.equal("s", "é")))).containsExactly("é  ");
    ColstoreTable varchars = declared("varchar(3)");
    varchars.append(texts("", "éé   "));
    assertRefused(() -> varchars.append(texts("abcd")), "VARCHAR(3)");
    assertThat(rows(varchars.scan().columns("s"))).containsExactly("", "éé ");
  }

  @Test
  void whatOnlySparkCanEvaluateIsRefused() {
    assertRefused(
        () -> table(Map.of(), Map.of("positive", "n > 0")).append(texts("a")), "CHECK", "positive");
    assertRefused(
        () -> table(Map.of("spark.type", "{}"), Map.of()).append(texts("a")), "only Spark");
    ColstoreTable defaulted =
        table(Map.of("spark.metadata", "{\"CURRENT_DEFAULT\":\"'x'\"}"), Map.of());
    assertRefused(() -> defaulted.append(batch(List.of(field("n", INT)), 1)), "`s`", "default 'x'");
    ColstoreTable collated =
        table(Map.of(Field.COLLATION, "UTF8_LCASE", "spark.type", "{}"), Map.of());
    assertThat(collated.append(texts("a"))).isEqualTo(1);
    assertRefused(() -> collated.delete(Where.equal("s", "A")), "collation");
  }
}
