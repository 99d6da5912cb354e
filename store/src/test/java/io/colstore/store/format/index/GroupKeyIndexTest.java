package io.colstore.store.format.index;

import static io.colstore.store.testing.TestTable.range;
import static org.assertj.core.api.Assertions.assertThat;

import io.colstore.memory.Kernels;
import io.colstore.store.data.predicate.Predicate;
import io.colstore.store.data.predicate.SqlFilter;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.type.Value;
import io.colstore.store.data.vector.StructVector;
import io.colstore.store.data.vector.Vector;
import io.colstore.store.format.encoding.DictionaryColumn;
import io.colstore.store.format.encoding.ValueMatcher;
import io.colstore.store.format.log.Snapshot;
import io.colstore.store.read.scan.ScanPlan;
import io.colstore.store.read.scan.TableScanner;
import io.colstore.store.testing.TableTest;
import io.colstore.store.testing.TestTable;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class GroupKeyIndexTest extends TableTest {
  private TableScanner scanned(Predicate predicate, int expectedRows) {
    Snapshot latest = t.table.latest();
    try (TableScanner scanner =
        new TableScanner(
            t.table.storage(),
            ScanPlan.of(latest, predicate).task(),
            List.of(),
            Kernels.of(true))) {
      int rows = 0;
      for (StructVector batch = scanner.next(); batch != null; batch = scanner.next()) {
        rows += batch.size();
      }
      assertThat(rows).isEqualTo(expectedRows);
      return scanner;
    }
  }

  @Test
  void buildsTheIndexThatItsJavadocDraws() {
    Vector cities = Vector.of(Type.Primitive.STRING);
    Stream.of("Lima", "Oslo", "Accra", null, "Lima", "Oslo")
        .map(TestTable::value)
        .forEach(cities::append);
    Postings index = Postings.count(DictionaryColumn.of(cities), cities);
    assertThat(index.offsets()).containsExactly(0, 1, 3, 5);
    assertThat(index.rows()).containsExactly(2, 0, 4, 1, 5);
  }

  @Test
  void eachTestChoosesIndexSearchOrScanFromItsCount() {
    t.create("index=s,n", "sortKey=k").append(range(0, 70_000));
    Predicate rare =
        SqlFilter.equal(t.column("s"), (Value.Scalar) TestTable.value("v3")).whenTrue();
    assertThat(scanned(rare, 700))
        .returns(1L, TableScanner::indexLookups)
        .returns(700L, TableScanner::rowsScanned);
    assertThat(scanned(t.between("n", 0, 5), 50_000))
        .returns(0L, TableScanner::indexLookups)
        .returns(70_000L, TableScanner::rowsScanned);
    assertThat(scanned(t.between("k", 5000, 5010), 10).rowsScanned()).isEqualTo(10);
    assertThat(scanned(Predicate.and(List.of(rare, t.between("n", 0, 5))), 500).rowsScanned())
        .isEqualTo(700);
    assertThat(scanned(Predicate.or(List.of(rare, t.between("k", 4, 6))), 702).rowsScanned())
        .isEqualTo(702);
  }

  @Test
  void statisticsSkipSegmentsAndZones() {
    t.create("segmentRows=20000").append(range(0, 100_000));
    ScanPlan plan = ScanPlan.of(t.table.latest(), t.between("k", 20_000, 40_001));
    assertThat(plan)
        .returns(5, ScanPlan::segmentsTotal)
        .returns(3, ScanPlan::segmentsSkipped)
        .returns(1, ScanPlan::segmentsEnclosed);
    assertThat(scanned(t.between("k", 50, 60), 10).rowsScanned()).isEqualTo(ValueMatcher.MAX_ROWS);
  }
}
