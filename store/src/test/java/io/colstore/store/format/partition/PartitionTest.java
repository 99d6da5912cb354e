package io.colstore.store.format.partition;

import static io.colstore.store.testing.TestTable.range;
import static io.colstore.store.testing.TestTable.row;
import static io.colstore.store.testing.TestTable.sorted;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.colstore.store.data.predicate.Predicate;
import io.colstore.store.data.type.Scalars;
import io.colstore.store.data.type.Type;
import io.colstore.store.format.definition.Partitioner;
import io.colstore.store.format.definition.TableDefinition;
import io.colstore.store.format.log.Snapshot;
import io.colstore.store.maintenance.merge.MergeGoal;
import io.colstore.store.read.scan.ScanPlan;
import io.colstore.store.table.SnapshotPartitions;
import io.colstore.store.table.Transaction;
import io.colstore.store.testing.TableTest;
import io.colstore.store.testing.TestTable;
import io.colstore.store.write.commit.RowPositions;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PartitionTest extends TableTest {
  private void create(int deltaRows, Partitioner... partitioners) {
    TableDefinition definition =
        TableDefinition.create(
            List.of(TestTable.KEY, TestTable.NUMBER, TestTable.TEXT),
            Map.of("autoMerge", "false", "deltaRows", "" + deltaRows));
    t.table.create(definition.withPartitions(List.of(partitioners)), "CREATE").commit();
  }

  @Test
  void theFunctionsAreThoseOfTheFormat() {
    Partitioner bucket = new Partitioner(Partitioner.Kind.BUCKET, 1, 16);
    assertThat(LongStream.of(0, 1, 2, -1).map(value -> bucket.apply(Type.Primitive.BIGINT, value)))
        .containsExactly(0L, 9L, 3L, 6L);
    assertThat(bucket.apply(Type.Primitive.DOUBLE, Scalars.fromDouble(-0.0))).isZero();
    assertThat(bucket.bucket("123456789".getBytes(UTF_8), 0, 9))
        .isEqualTo(bucket.apply(Type.Primitive.BIGINT, 0xE3069283L));
    assertThat(new Partitioner(Partitioner.Kind.DAYS, 1, 0).apply(Type.Primitive.TIMESTAMP, -1))
        .isEqualTo(-1);
  }

  @Test
  void anEqualityOpensOneBucket() {
    create(0, new Partitioner(Partitioner.Kind.BUCKET, 1, 8));
    t.append(range(0, 1000));
    assertThat(ScanPlan.of(t.table.latest(), t.between("k", 500, 501)))
        .returns(8, ScanPlan::segmentsTotal)
        .returns(7, ScanPlan::segmentsSkipped);
    assertThat(sorted(t.rows(t.table.latest(), t.between("k", 500, 503))))
        .isEqualTo(sorted(range(500, 503)));
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 100})
  void aDynamicOverwriteReplacesOnlyThePartitionsThatItWrites(int deltaRows) {
    create(deltaRows, new Partitioner(Partitioner.Kind.IDENTITY, 3, 0));
    t.append(List.of(row(1, 1, "a"), row(2, 2, null), row(3, 3, "b"), row(4, 4, "a")));
    Transaction overwrite =
        t.appending(List.of(row(5, 5, "a"), row(6, 6, null))).replacePartitions();
    t.table.merge(MergeGoal.FULL);
    overwrite.commit();
    assertThat(t.rows()).containsExactlyInAnyOrder(row(3, 3, "b"), row(5, 5, "a"), row(6, 6, null));
  }

  @Test
  void theDeltaIsSharedOutAmongThePartitionsTasks() {
    create(10, new Partitioner(Partitioner.Kind.IDENTITY, 2, 0));
    t.append(range(0, 70));
    Snapshot latest = t.append(range(70, 74));
    List<Long> counts =
        new SnapshotPartitions(t.table.storage(), latest)
            .tasks(ScanPlan.of(latest, Predicate.TRUE).task()).values().stream()
                .map(task -> RowPositions.matching(t.table.storage(), task).count())
                .toList();
    assertThat(counts).containsExactly(11L, 11L, 11L, 11L, 10L, 10L, 10L);
    assertThatThrownBy(() -> t.alter(table -> table.withSchema(List.of(t.column("k")))))
        .hasMessageContaining("partitioned by `n`");
  }
}
