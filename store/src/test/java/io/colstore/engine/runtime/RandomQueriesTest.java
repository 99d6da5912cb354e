package io.colstore.engine.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import io.colstore.engine.logical.Relation;
import io.colstore.engine.physical.QueryResources;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.type.Value;
import io.colstore.store.testing.TableTest;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RandomQueriesTest extends TableTest {
  private static final int QUERIES = Integer.getInteger("colstore.queries", 60);

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3, 4})
  void everyWayToRunAQueryGivesTheModelsRows(long seed) {
    RandomRelations relations = new RandomRelations(directory, seed);
    Set<String> lines = new HashSet<>();
    int planned = 0;
    try {
      for (int i = 0; i < QUERIES; i++) {
        Relation relation = relations.relation(1 + i % 4);
        QueryResources resources =
            new QueryResources(
                3,
                1 + i % 5 / 3,
                i % 5 % 3 == 0 ? 1 << 17 : 1L << 40,
                1L << 30,
                i % 7 == 0 ? 1 << 16 : i % 5 < 3 ? 256 : 8);
        if (Query.plan(relation, resources) instanceof Query query) {
          String name = "query " + i + "\n" + String.join("\n", query.explain());
          check(relation, relations.model, query, name, i % 3);
          relations.model.forget();
          lines.addAll(query.explain());
          planned++;
        }
      }
    } finally {
      relations.tables.forEach(table -> table.table.forget());
    }
    assertThat(planned).isGreaterThan(QUERIES * 3 / 4);
    assertThat(String.join("\n", lines))
        .contains(" in #", "final aggregate", "top ", "shared", "exchanged", "by partition");
  }

  private static void check(Relation relation, Model model, Query query, String name, int way) {
    List<List<Value>> rows;
    try {
      rows =
          way == 0
              ? QueryRunner.drain(query.run(QueryRunner.worker()))
              : QueryRunner.inTasks(query, way == 1);
    } catch (RuntimeException e) {
      throw new AssertionError(name, e);
    }
    List<String> actual = lines(relation, rows);
    List<String> expected = lines(relation, model.rows(relation));
    for (int i = 0; i < Math.min(actual.size(), expected.size()); i++) {
      if (!actual.get(i).equals(expected.get(i))) {
        assertThat(actual.get(i)).as(name).isEqualTo(expected.get(i));
      }
    }
    assertThat(actual.size()).as(name).isEqualTo(expected.size());
  }

  /** Which of two equal zeros a MIN or a top-N keeps is open. */
  private static List<String> lines(Relation relation, List<List<Value>> rows) {
    List<Type> types = relation.types();
    Stream<String> lines =
        rows.stream()
            .map(
                row ->
                    IntStream.range(0, types.size())
                        .mapToObj(i -> Model.normal(types.get(i), row.get(i)))
                        .map(value -> value instanceof Value.OfLong(long n) ? "" + n : "" + value)
                        .collect(Collectors.joining(" ")));
    return (relation instanceof Relation.Sort ? lines : lines.sorted()).toList();
  }
}
