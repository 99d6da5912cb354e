package io.colstore.store.format.log;

import static io.colstore.store.testing.TestTable.range;
import static io.colstore.store.testing.TestTable.row;
import static io.colstore.store.testing.TestTable.sorted;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.colstore.store.data.predicate.Predicate;
import io.colstore.store.data.type.Field;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.type.Value;
import io.colstore.store.error.DamagedFileException;
import io.colstore.store.format.definition.Partitioner;
import io.colstore.store.format.definition.TableDefinition;
import io.colstore.store.guarantee.WatchedStorage;
import io.colstore.store.io.ByteReader;
import io.colstore.store.io.FileKind;
import io.colstore.store.maintenance.merge.MergeGoal;
import io.colstore.store.read.feed.Feed;
import io.colstore.store.read.scan.RowEstimate;
import io.colstore.store.read.scan.ScanPlan;
import io.colstore.store.table.Transaction;
import io.colstore.store.testing.SmallParts;
import io.colstore.store.testing.TableTest;
import io.colstore.store.testing.TestTable;
import io.colstore.store.write.commit.RowPositions;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Tables whose parts hold four segments of ten rows. */
class PartsTest extends TableTest {
  @BeforeEach
  void useSmallParts() {
    t = WatchedStorage.table(directory);
    SmallParts.of(4);
  }

  /** Five parts, of the keys 0 to 39, 40 to 79 and so on. */
  private Snapshot load(String... more) {
    t.create(
        Stream.concat(Stream.of("sortKey=k", "segmentRows=10", "deltaRows=0"), Stream.of(more))
            .toArray(String[]::new));
    return t.append(range(0, 200));
  }

  private static List<String> parts(Snapshot snapshot) {
    return snapshot.segments().parts().values().stream().map(part -> part.file().name()).toList();
  }

  private List<String> partFiles() {
    return t.files(FileKind.DATA).stream()
        .filter(FileKind.PART::names)
        .map(name -> FileKind.DATA + "/" + name)
        .toList();
  }

  private Snapshot delete(long from, long to) {
    return t.begin().deleteWhere(t.between("k", from, to)).commit();
  }

  /** Leaves one part, so that whatever reads another fails. */
  private void removeAllBut(int part) {
    List<String> names = new ArrayList<>(parts(t.table.latest()));
    names.remove(part);
    names.forEach(t.table.storage()::delete);
    t.table.forget();
  }

  private List<String> readerFeatures(FileKind kind, long version) {
    ByteReader in = kind.read(t.table.storage(), version);
    in.readRaw(2 * Long.BYTES);
    return in.readList(ByteReader::readString);
  }

  private void reachCheckpoint() {
    do {
      t.begin().once("filler", t.table.latest().version()).commit();
    } while (!CommitLog.isCheckpoint(t.table.latest().version()));
  }

  @Test
  void aTableStaysInFormatOneUntilItsLooseSegmentsWouldFillTwoParts() {
    t.create("segmentRows=10", "deltaRows=0").append(range(0, 80));
    reachCheckpoint();
    t.append(range(80, 90));
    assertThat(readerFeatures(FileKind.CHECKPOINT, 64)).isEmpty();
    assertThat(readerFeatures(FileKind.COMMIT, 65)).isEmpty();
    assertThat(partFiles()).isEmpty();

    assertThat(t.append(range(90, 100)).segments().loose()).hasSize(6);
    reachCheckpoint();
    assertThat(readerFeatures(FileKind.COMMIT, 66)).containsExactly("parts");
    assertThat(readerFeatures(FileKind.CHECKPOINT, 128)).containsExactly("parts");
    t.table.forget();
    assertThat(t.rows()).isEqualTo(range(0, 100));
  }

  @Test
  void aLargeCheckpointWithoutPartsOpensAndTheNextCommitDividesIt() {
    SmallParts.end();
    load();
    reachCheckpoint();
    SmallParts.of(4);
    t.table.forget();
    assertThat(t.table.latest().segments().loose()).hasSize(20);
    assertThat(parts(delete(0, 1))).hasSize(4);
    assertThat(t.rows()).isEqualTo(range(1, 200));
  }

  @Test
  void queriesAndCommitsReadOnlyThePartsThatTheyTouch() {
    load("primaryKey=k");
    reachCheckpoint();
    removeAllBut(2);
    delete(85, 87);
    t.append(List.of(row(90, 1, "again")));
    reachCheckpoint();
    t.table.forget();

    Snapshot latest = t.table.latest();
    Predicate few = t.between("k", 84, 88);
    assertThat(t.rows(latest, few)).containsExactly(row(84, 0, "v84"), row(87, 3, "v87"));
    assertThat(ScanPlan.of(latest, few))
        .returns(21, ScanPlan::segmentsTotal)
        .returns(20, ScanPlan::segmentsSkipped);
    assertThat(RowEstimate.of(t.table.storage(), latest, few).maxRows()).isEqualTo(8);
    assertThat(latest.liveRows()).isEqualTo(198);
    assertThatThrownBy(t::rows)
        .isInstanceOf(DamagedFileException.class)
        .hasMessageContaining(parts(latest).getFirst());
    assertThat(t.begin().truncate().commit().liveRows()).isZero();
  }

  @Test
  void aDeleteThatAMergeOvertakesReadsNoOtherPart() {
    load();
    t.append(range(200, 202));
    t.append(range(202, 204));
    Transaction delete = t.begin().deleteWhere(t.between("k", 201, 203));
    t.table.merge(MergeGoal.TIDY);
    removeAllBut(0);
    assertThat(t.rows(delete.commit(), t.between("k", 200, 300)))
        .containsExactly(row(200, 4, "v0"), row(203, 0, "v3"));
  }

  @Test
  void anOverwriteOfPartitionsReadsOnlyTheirParts() {
    TableDefinition plain =
        TableDefinition.create(
            List.of(TestTable.KEY, TestTable.NUMBER, TestTable.TEXT),
            Map.of("autoMerge", "false", "deltaRows", "0"));
    Partitioner byKey =
        new Partitioner(Partitioner.Kind.IDENTITY, plain.schema().columns().getFirst().id(), 0);
    t.table.create(plain.withPartitions(List.of(byKey)), "CREATE").commit();
    t.append(range(0, 12).reversed());
    removeAllBut(1);
    Snapshot replaced =
        t.appending(List.of(row(4, 0, "x"), row(7, 0, "y"))).replacePartitions().commit();
    assertThat(t.rows(replaced, t.between("k", 4, 8)))
        .containsExactlyInAnyOrder(
            row(4, 0, "x"), row(5, 5, "v5"), row(6, 6, "v6"), row(7, 0, "y"));
  }

  @Test
  void aPartIsWrittenAgainOnlyOnceManyOfItsSegmentsHaveChanged() {
    List<String> before = parts(load());
    assertThat(parts(delete(41, 42))).isEqualTo(before);
    assertThat(parts(delete(50, 60))).isEqualTo(before);
    Snapshot next = delete(0, 1);
    assertThat(parts(next))
        .hasSize(5)
        .doesNotContain(before.get(1))
        .containsAll(before.subList(2, 5))
        .contains(before.getFirst());
    assertThat(next.segments()).hasSize(19);
    assertThat(next.liveRows()).isEqualTo(188).isEqualTo(t.rows().size());
  }

  @Test
  void partsThatHaveBecomeSmallAreJoined() {
    load();
    delete(0, 30);
    assertThat(parts(delete(170, 200))).hasSize(4);
    assertThat(sorted(t.rows())).isEqualTo(sorted(range(30, 170)));
  }

  @Test
  void aPartCannotRuleOutAColumnThatIsNewerThanIt() {
    load();
    Field added = Field.of("x", Type.Primitive.BIGINT).withInitial(new Value.OfLong(7));
    Snapshot altered =
        t.alter(
            table ->
                table.withSchema(
                    Stream.concat(table.schema().columns().stream(), Stream.of(added)).toList()));
    assertThat(t.rows(altered, t.between("x", 7, 8))).hasSize(200);
  }

  @Test
  void aVacuumKeepsThePartsOfRetainedVersionsAndADropRemovesAll() {
    Snapshot loaded = load();
    Snapshot changed = delete(5, 25);
    assertThat(t.table.vacuum(Duration.ofHours(1), false)).isEmpty();
    t.table.forget();
    assertThat(t.rows(t.table.at(loaded.version()), Predicate.TRUE)).isEqualTo(range(0, 200));

    t.table.vacuum(Duration.ofNanos(1), false);
    assertThat(partFiles()).containsExactlyInAnyOrderElementsOf(parts(changed));
    delete(100, 110);
    t.table.vacuum(Duration.ofNanos(1), false);
    assertThat(t.files(FileKind.DATA)).as("18 segments and 5 parts").hasSize(23);
    assertThat(t.table.verify()).isEmpty();
    t.table.drop();
    assertThat(directory).doesNotExist();
  }

  @Test
  void deletedRowsThatOutgrowAPatchGoIntoAFileThatAVacuumKeeps() {
    SmallParts.of(1);
    int rows = 300_000;
    t.create(List.of(TestTable.KEY), "segmentRows=" + rows, "deltaRows=0")
        .append(LongStream.range(0, rows).mapToObj(k -> row(k)).toList());
    t.append(List.of(row(-1)));
    t.append(List.of(row(-2)));
    Snapshot packed = t.append(List.of(row(-3)));
    RowPositions half = new RowPositions();
    long large = packed.segments().iterator().next().id();
    IntStream.range(0, rows / 2).forEach(i -> half.add(large, 2 * i));
    t.begin().delete(half).commit();
    t.table.vacuum(Duration.ZERO, false);
    t.table.forget();
    assertThat(t.table.latest().segments().loose()).doesNotContainKey(large);
    assertThat(t.table.latest().segment(large).deletions().inFile()).isEqualTo(rows / 2);
    assertThat(t.rows()).hasSize(rows / 2 + 3);
  }

  @Test
  void aStreamGetsEachRowOnce() {
    load();
    for (int from = 200; from < 320; from += 10) {
      t.append(range(from, from + 10));
    }
    Snapshot latest = t.table.latest();
    assertThat(parts(latest)).hasSize(6);
    Feed feed = new Feed(t.table.storage(), latest.definition(), Feed.OnChange.STOP);
    Feed.Place from = new Feed.Place(1, false, 0);
    assertThat(
            t.rows(feed.tasks(from, feed.advance(from, Feed.Limit.NONE, latest), latest), latest))
        .isEqualTo(range(0, 320));
  }

  @Test
  void theBackgroundRewritesASegmentOfAPartThatHasLostManyRows() {
    load("autoMerge=true");
    delete(41, 45);
    t.table.awaitMerges();
    assertThat(t.table.latest().segments()).allMatch(segment -> segment.deletions().count() == 0);
    assertThat(t.rows()).hasSize(196);
  }
}
