package io.colstore.store.maintenance.verify;

import static io.colstore.store.testing.TestTable.range;
import static io.colstore.store.testing.TestTable.row;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.colstore.store.data.type.Type;
import io.colstore.store.data.vector.LongVector;
import io.colstore.store.format.definition.Partitioner;
import io.colstore.store.format.definition.TableDefinition;
import io.colstore.store.format.encoding.DictionaryColumn;
import io.colstore.store.format.index.Postings;
import io.colstore.store.format.log.Action;
import io.colstore.store.format.log.CommitLog;
import io.colstore.store.format.log.DeltaState;
import io.colstore.store.format.log.LivePart;
import io.colstore.store.format.log.LiveSegment;
import io.colstore.store.format.log.PartFile;
import io.colstore.store.format.log.Snapshot;
import io.colstore.store.format.log.SnapshotBuilder;
import io.colstore.store.format.segment.DeletionVector;
import io.colstore.store.format.segment.SegmentInfo;
import io.colstore.store.format.segment.SegmentWriter;
import io.colstore.store.io.ByteReader;
import io.colstore.store.io.ByteWriter;
import io.colstore.store.io.FileKind;
import io.colstore.store.io.Storage;
import io.colstore.store.testing.TableTest;
import io.colstore.store.testing.TestTable;
import io.colstore.store.write.commit.Committer;
import java.io.IOException;
import java.lang.foreign.ValueLayout;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.roaringbitmap.RoaringBitmap;

/** Faults that no checksum shows, since a writer made them. {@code DamageTest} has the others. */
class VerifierTest extends TableTest {
  private static LongVector longs(long... values) {
    return new LongVector(values, values.length);
  }

  /** A segment of a table whose only column is k, with none of a writer's checks. */
  private SegmentInfo segment(LongVector values, DictionaryColumn coded, Postings index) {
    try (SegmentWriter writer =
        new SegmentWriter(t.table.storage(), t.table.latest().definition(), values.size())) {
      writer.write(t.column("k"), values, coded, index);
      return writer.finish();
    }
  }

  private void commit(Action action) {
    new Committer(new CommitLog(t.table.storage()))
        .commit("FORGED", (_, draft) -> draft.add(action));
  }

  private String put(SegmentInfo info) {
    commit(new Action.PutSegment(new LiveSegment(info, DeletionVector.NONE)));
    return FileKind.SEGMENT.name(info.id());
  }

  private void assertFault(String name, String words) {
    assertThat(t.table.verify())
        .singleElement()
        .satisfies(
            fault -> {
              assertThat(fault.file()).isEqualTo(directory.resolve(name).toString());
              assertThat(fault.message()).contains(fault.file(), words);
            });
  }

  @Test
  void findsRowsOutOfOrder() {
    t.create(List.of(TestTable.KEY), "sortKey=k");
    assertFault(put(segment(longs(1, 3, 2, 4), null, null)), "order of its sort key");
  }

  @Test
  void findsADictionaryOutOfOrder() {
    t.create(List.of(TestTable.KEY));
    DictionaryColumn coded = new DictionaryColumn(longs(9, 5), new int[] {1, 0}, 2);
    assertFault(put(segment(longs(5, 9), coded, null)), "dictionary of `k`");
  }

  @Test
  void findsAWrongIndex() {
    t.create(List.of(TestTable.KEY), "index=k");
    Postings swapped = new Postings(new int[] {0, 1, 2}, new int[] {1, 0});
    assertFault(
        put(segment(longs(5, 9), DictionaryColumn.of(longs(5, 9)), swapped)), "index of `k`");
  }

  @Test
  void findsWrongZoneStatistics() {
    t.create(List.of(TestTable.KEY));
    assertFault(
        put(segment(longs(5, 9), DictionaryColumn.of(longs(5, 10)), null)),
        "zone statistics of `k`");
  }

  @Test
  void findsWrongStatisticsInTheLog() {
    t.create(List.of(TestTable.KEY));
    SegmentInfo right = segment(longs(5, 9), null, null);
    SegmentInfo wrong =
        new SegmentInfo(
            right.id(),
            right.rows(),
            right.bytes(),
            right.decodedBytes(),
            right.largestColumnBytes(),
            right.indexed(),
            right.keys(),
            segment(longs(5, 8), null, null).summaries(),
            right.partition(),
            right.footerBytes());
    assertFault(put(wrong), "statistics in the log");
  }

  @Test
  void findsARowOfAnotherPartition() {
    TableDefinition plain =
        TableDefinition.create(List.of(TestTable.KEY), Map.of("autoMerge", "false"));
    Partitioner byKey = new Partitioner(Partitioner.Kind.IDENTITY, plain.lastFieldId(), 0);
    t.table.create(plain.withPartitions(List.of(byKey)), "CREATE").commit();
    assertFault(put(segment(longs(1, 2, 1), null, null)), "another partition");
  }

  @Test
  void findsAColumnOfAnotherTypeAndSoDoesAScan() {
    t.create(List.of(TestTable.TEXT));
    String name;
    try (SegmentWriter writer =
        new SegmentWriter(t.table.storage(), t.table.latest().definition(), 2)) {
      writer.write(t.column("s").withType(Type.Primitive.BIGINT), longs(1, 2));
      name = put(writer.finish());
    }
    assertFault(name, "the table's types");
    assertThatThrownBy(t::rows).hasMessageContaining(name).hasMessageContaining("`s` as BIGINT");
  }

  @Test
  void findsAKeyThatIsThereTwice() {
    t.create(List.of(TestTable.KEY), "primaryKey=k", "deltaRows=0").append(List.of(row(7)));
    t.append(List.of(row(7), row(8)));
    assertThat(t.table.verify()).isEmpty();
    assertFault(put(segment(longs(6, 7), null, null)), "primary key (k = 7)");
  }

  @Test
  void findsDeletionsOfRowsThatAreNotThere() {
    t.create(List.of(TestTable.KEY));
    DeletionVector beyond =
        DeletionVector.NONE.plus(RoaringBitmap.bitmapOf(3)).spill(t.table.storage());
    commit(new Action.PutSegment(new LiveSegment(segment(longs(1, 2, 3), null, null), beyond)));
    assertFault(FileKind.DELETIONS.name(beyond.file()), "not there");
  }

  @Test
  void findsACheckpointThatDiffersFromTheCommits() {
    t.create();
    IntStream.range(0, 64).forEach(k -> t.append(range(k, k + 1)));
    Snapshot latest = t.table.latest();
    SnapshotBuilder forged = new SnapshotBuilder(latest);
    forged.apply(new Action.DeleteRows(DeltaState.ID, RoaringBitmap.bitmapOf(1)), 64, 0);
    t.table.storage().delete(FileKind.CHECKPOINT.name(64));
    assertThat(t.table.verify()).as("a checkpoint whose writer died").isEmpty();
    new CommitLog(t.table.storage()).checkpoint(forged.snapshot(latest.commit()));
    assertFault(FileKind.CHECKPOINT.name(64), "differs");
  }

  @Test
  void findsAPartWhoseBoundsAreWrong() {
    t.create(List.of(TestTable.KEY));
    Storage storage = t.table.storage();
    List<PartFile> files =
        Stream.of(longs(5, 8), longs(5, 9))
            .map(
                values ->
                    List.of(new LiveSegment(segment(values, null, null), DeletionVector.NONE)))
            .map(
                segments ->
                    PartFile.create(storage, segments, t.table.latest().definition().schema()))
            .toList();
    commit(new Action.PutPart(new LivePart(files.getFirst(), Map.of(), 1), true));
    assertThat(t.table.verify()).isEmpty();
    ByteReader other = FileKind.PART.read(storage, files.getLast().id());
    ByteWriter forged = FileKind.PART.start(files.getFirst().id()).writeLong(other.readLong());
    other.readInt();
    byte[] segment = other.readRaw(other.remaining()).toArray(ValueLayout.JAVA_BYTE);
    storage.delete(files.getFirst().name());
    FileKind.PART.write(
        storage,
        files.getFirst().id(),
        forged.writeInt(forged.checksum()).writeRaw(segment, 0, segment.length));
    assertFault(files.getFirst().name(), "statistics in the log");
  }

  @Test
  void aWriterCannotCommitWhatReadersWouldRefuse() {
    t.create().append(range(0, 2));
    assertThatThrownBy(
            () -> commit(new Action.DeleteRows(DeltaState.ID, RoaringBitmap.bitmapOf(2))))
        .hasMessageContaining("does not fit");
    assertThat(t.table.latest().version()).isEqualTo(1);
  }

  @Test
  void goesOnAfterAFaultAndChecksOldVersions() throws IOException {
    t.create("deltaRows=0").append(range(0, 5));
    String old = "data/" + t.files("data").getFirst();
    t.begin().truncate().commit();
    t.append(range(0, 5));
    Files.delete(directory.resolve(old));
    assertFault(old, "missing");
    Files.delete(directory.resolve(FileKind.COMMIT.name(2)));
    assertThat(t.table.verify())
        .extracting(fault -> directory.relativize(Path.of(fault.file())).toString())
        .containsExactlyInAnyOrder(old, FileKind.COMMIT.name(2));
  }

  @Test
  void aDirectoryWithNoTableIsAnError() {
    assertThatThrownBy(t.table::verify).hasMessageContaining("not a colstore table");
  }
}
