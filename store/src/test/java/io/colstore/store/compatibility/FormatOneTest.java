package io.colstore.store.compatibility;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.colstore.memory.Kernels;
import io.colstore.store.data.predicate.Predicate;
import io.colstore.store.data.predicate.Ranges;
import io.colstore.store.data.predicate.SqlFilter;
import io.colstore.store.data.type.Field;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.type.Value;
import io.colstore.store.data.vector.StructVector;
import io.colstore.store.format.definition.Partitioner;
import io.colstore.store.format.log.Action;
import io.colstore.store.format.log.CommitLog;
import io.colstore.store.format.log.LiveSegment;
import io.colstore.store.format.log.Snapshot;
import io.colstore.store.format.segment.Segment;
import io.colstore.store.io.FileKind;
import io.colstore.store.maintenance.merge.MergeGoal;
import io.colstore.store.maintenance.merge.Merger;
import io.colstore.store.read.scan.ScanPlan;
import io.colstore.store.read.scan.TableScanner;
import io.colstore.store.testing.TableTest;
import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Reads a table as release 1 writes it, from a file that never changes. {@code
 * -Dcolstore.writeSample=FILE} has the present code write the same table into a new file.
 */
class FormatOneTest extends TableTest {
  private static final Path ZIP = Path.of("src/test/resources/format-1.zip");

  private List<String> versions;

  @BeforeAll
  static void writeIfAsked(@TempDir Path scratch) throws IOException {
    String file = System.getProperty("colstore.writeSample");
    if (file != null) {
      SampleTable.write(scratch, Path.of(file));
    }
  }

  @BeforeEach
  void unpack() throws IOException {
    try (FileSystem zip = FileSystems.newFileSystem(ZIP)) {
      versions = Files.readAllLines(zip.getPath(SampleTable.VERSIONS));
      FixtureZip.unpackTable(zip, directory);
    }
  }

  private List<Map<String, Value>> read(
      Snapshot snapshot, Predicate predicate, List<Field> columns, boolean simd) {
    List<Map<String, Value>> rows = new ArrayList<>();
    try (TableScanner scanner =
        new TableScanner(
            t.table.storage(),
            ScanPlan.of(snapshot, predicate).task(),
            columns,
            Kernels.of(simd))) {
      for (StructVector batch = scanner.next(); batch != null; batch = scanner.next()) {
        for (int row = 0; row < batch.size(); row++) {
          rows.add(ContentDigest.row(columns, batch, row));
        }
      }
    }
    return rows;
  }

  private String line(Snapshot snapshot, boolean simd) {
    return ContentDigest.line(
        snapshot.version(),
        snapshot.commit().operation(),
        read(snapshot, Predicate.TRUE, snapshot.definition().schema().columns(), simd));
  }

  private List<Action> actions() {
    CommitLog log = new CommitLog(t.table.storage());
    return Stream.concat(
            LongStream.rangeClosed(0, t.table.latest().version()).mapToObj(log::commit),
            Stream.of(log.findSound(FileKind.CHECKPOINT, CommitLog.CHECKPOINT_INTERVAL)))
        .flatMap(commit -> commit.actions().stream())
        .toList();
  }

  @Test
  void everyVersionHasTheRowsThatWereWritten() {
    assertThat(t.table.history())
        .map(commit -> line(t.table.at(commit.version()), true))
        .containsExactlyElementsOf(versions);
    assertThat(line(t.table.latest(), false)).isEqualTo(versions.getLast());
    assertThatThrownBy(() -> t.table.at(1)).hasMessageContaining("no version 1");
  }

  @Test
  void theDefinitionAndTheStreamsPositionAreKept() {
    Snapshot latest = t.table.latest();
    assertThat(latest.streams()).isEqualTo(Map.of("a stream", 9L));
    assertThat(latest.definition().checks()).isEqualTo(Map.of("positive", "k >= 0"));
    assertThat(latest.definition().keys().index("by_hash").field())
        .isEqualTo(t.column("hash").id());
    assertThat(t.column("k").nullable()).isFalse();
    assertThat(latest.definition().properties())
        .hasToString(
            "{autoMerge=false, deltaRows=100, index=word,bits,hash, owner's note=kept, primaryKey=k, retention=7 days, segmentRows=8192, sequenceColumn=revision, sortKey=k,word}");
  }

  /** These go through the stored statistics, partitions, sort key and indexes. */
  @Test
  void lookupsFindWhatAFullScanDoes() {
    Snapshot latest = t.table.latest();
    List<Map<String, Value>> all =
        read(latest, Predicate.TRUE, latest.definition().schema().columns(), true);
    for (Field column : latest.definition().schema().columns()) {
      List<Value> values =
          all.stream().map(row -> row.get(column.name())).filter(Objects::nonNull).toList();
      assertThat(read(latest, SqlFilter.isNull(column).whenFalse(), List.of(), true))
          .as(column.name())
          .hasSameSizeAs(values);
      if (column.isComparable() && !values.isEmpty()) {
        for (Value value :
            List.of(values.getFirst(), values.get(values.size() / 2), values.getLast())) {
          Predicate equal =
              new Predicate.Test(
                  column.id(), Ranges.of(column.type().layout(), List.of((Value.Scalar) value)));
          assertThat(read(latest, equal, List.of(), true))
              .as(column.name())
              .hasSize(Collections.frequency(values, value));
        }
      }
    }
  }

  @Test
  void thePackStandsInForItsCommits() {
    LongStream.range(0, CommitLog.CHECKPOINT_INTERVAL)
        .mapToObj(FileKind.COMMIT::name)
        .forEach(t.table.storage()::delete);
    Snapshot checkpoint = t.table.at(CommitLog.CHECKPOINT_INTERVAL);
    assertThat(checkpoint.delta().liveRows()).isPositive();
    assertThat(versions).contains(line(checkpoint, true));
  }

  @Test
  void aDeletePlannedBeforeAMergeFollowsItsMoves() {
    long merge =
        t.table.history().stream()
            .filter(commit -> commit.operation().equals(Merger.OPERATION))
            .findFirst()
            .orElseThrow()
            .version();
    Predicate moved = t.between("k", 123, 125);
    assertThat(t.rows(t.table.latest(), moved)).hasSize(2);
    t.table.begin(t.table.at(merge - 1), "DELETE").deleteWhere(moved).commit();
    assertThat(t.rows(t.table.latest(), moved)).isEmpty();
  }

  @Test
  void itCanBeMergedAndVacuumed() {
    t.table.merge(MergeGoal.FULL);
    t.table.vacuum(Duration.ZERO, false);
    t.table.forget();
    assertThat(line(t.table.latest(), true)).endsWith(versions.getLast().split(" ", 3)[2]);
  }

  @Test
  void itHasEveryActionFileKindTypeAndPartitioner() {
    // Those of release 1, whose tags are 1 to 11.
    assertThat(actions().stream().map(Action::getClass).distinct().count()).isEqualTo(11);
    for (FileKind kind : EnumSet.range(FileKind.COMMIT, FileKind.MOVES)) {
      assertThat(t.table.storage().list(kind.directory()))
          .as(kind.name())
          .anyMatch(file -> kind.number(file) >= 0);
    }
    Snapshot latest = t.table.latest();
    List<Type> types = latest.definition().schema().fields().map(Field::type).toList();
    assertThat(types).contains(Type.Primitive.values());
    assertThat(types.stream().<Class<?>>map(Type::getClass))
        .contains(Type.class.getPermittedSubclasses());
    assertThat(latest.definition().keys().partitions())
        .map(Partitioner::kind)
        .contains(Partitioner.Kind.values());
    assertThat(latest.segments())
        .anyMatch(
            segment -> segment.deletions().inFile() > 0 && !segment.deletions().recent().isEmpty())
        .anyMatch(segment -> segment.info().rows() > 4096 && !segment.info().indexed().isEmpty());
  }

  @Test
  void itHasEveryEncoding() throws ClassNotFoundException {
    Set<String> found = new TreeSet<>();
    for (LiveSegment live : t.table.latest().segments()) {
      try (Segment segment = Segment.open(t.table.storage(), live.id(), Kernels.of(true))) {
        for (Field column : t.table.latest().definition().schema().columns()) {
          String name = segment.encoding(column);
          if (name != null) {
            String layout = column.type().layout() == Type.Layout.LONG ? " longs" : " bytes";
            found.add(
                (name.equals("plain") ? name + layout : name)
                    .replace(' ', '_')
                    .toUpperCase(Locale.ROOT));
          }
        }
      }
    }
    Object[] all = Class.forName("io.colstore.store.format.encoding.Encoding").getEnumConstants();
    assertThat(found).containsAll(Arrays.stream(all).map(Object::toString).toList());
  }
}
