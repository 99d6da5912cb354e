package io.colstore.store.io.cache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.colstore.memory.Kernels;
import io.colstore.store.data.predicate.Predicate;
import io.colstore.store.data.type.Field;
import io.colstore.store.data.type.Type;
import io.colstore.store.error.ColstoreException;
import io.colstore.store.format.segment.DeletionVector;
import io.colstore.store.io.FileKind;
import io.colstore.store.maintenance.merge.MergeGoal;
import io.colstore.store.read.scan.ScanPlan;
import io.colstore.store.read.scan.TableScanner;
import io.colstore.store.testing.TestTable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.roaringbitmap.RoaringBitmap;

/** Tables that are read through the cache. Their column s is most of each of three segments. */
class RemoteTableTest {
  private static final int ROWS = 30_000;

  @TempDir Path directory;
  @TempDir Path disk;
  private FakeRemote remote;
  private TestTable t;

  private List<List<Object>> create(long limit, int seed) {
    remote = new FakeRemote(directory, new SegmentCache(disk.toString(), limit));
    t = new TestTable(remote).create("segmentRows=" + ROWS / 3, "deltaRows=0");
    Random random = new Random(seed);
    List<List<Object>> rows =
        IntStream.range(0, ROWS)
            .mapToObj(k -> TestTable.row(k, 2 * random.nextInt(1 << 20), text(random)))
            .toList();
    t.append(rows);
    return rows;
  }

  private static String text(Random random) {
    StringBuilder text = new StringBuilder();
    random.ints(200, '!', '~').forEach(text::appendCodePoint);
    return text.toString();
  }

  @AfterEach
  void letFetchesEnd() {
    FakeRemote.awaitFetches();
  }

  private long tableBytes() {
    return t.table.latest().segments().stream().mapToLong(segment -> segment.info().bytes()).sum();
  }

  private TableScanner scanner(Predicate predicate, String... columns) {
    List<Field> fields = List.of(columns).stream().map(t::column).toList();
    return new TableScanner(
        remote, ScanPlan.of(t.table.latest(), predicate).task(), fields, Kernels.of(true));
  }

  private long count(Predicate predicate, String... columns) {
    long count = 0;
    try (TableScanner scanner = scanner(predicate, columns)) {
      for (var batch = scanner.next(); batch != null; batch = scanner.next()) {
        count += batch.size();
      }
    }
    FakeRemote.awaitFetches();
    return count;
  }

  @Test
  void onlyTheColumnsThatAreReadAreFetchedAndOnlyOnce() {
    create(SegmentCache.DEFAULT_LIMIT, 1);
    assertThat(count(Predicate.TRUE, "k", "n")).isEqualTo(ROWS);
    assertThat(count(t.between("n", 1001, 1002), "k", "n", "s")).isZero();
    assertThat(remote.fetchedBytes()).isLessThan(tableBytes() / 5);

    assertThat(count(Predicate.TRUE, "s")).isEqualTo(ROWS);
    assertThat(remote.fetchedBytes()).isBetween(tableBytes(), tableBytes() * 5 / 4);
    remote.fetches.clear();
    assertThat(t.rows()).hasSize(ROWS);
    assertThat(remote.fetches).isEmpty();
  }

  @Test
  void aColdScanAsksForNoLengthAndCountsItsRequests() {
    create(SegmentCache.DEFAULT_LIMIT, 1);
    try (TableScanner scanner = scanner(t.between("n", 1000, 1 << 20), "k", "s")) {
      while (scanner.next() != null) {
        FakeRemote.awaitFetches();
      }
      // Of each segment its two ends, and its three columns in one.
      assertThat(scanner.remoteRequests()).isEqualTo(remote.fetches.size()).isEqualTo(3 * 3);
    }
    assertThat(remote.questions).hasValue(0);
  }

  @Test
  void aLongFooterTakesOneRequest() {
    remote =
        new FakeRemote(directory, new SegmentCache(disk.toString(), SegmentCache.DEFAULT_LIMIT));
    List<Field> columns =
        IntStream.range(0, 3000).mapToObj(i -> Field.of("c" + i, Type.Primitive.BIGINT)).toList();
    t = new TestTable(remote).create(columns, "deltaRows=0");
    t.append(List.of(Collections.nCopies(columns.size(), 7L)));
    assertThat(t.table.latest().segments())
        .allMatch(segment -> segment.info().footerBytes() > 1.5 * CachePiece.BLOCK);
    assertThat(count(Predicate.TRUE, "c0")).isOne();
    assertThat(remote.fetches).hasSize(2);
  }

  @Test
  void theComingSegmentsAreFetchedWhileTheFirstIsRead() {
    create(SegmentCache.DEFAULT_LIMIT, 1);
    try (TableScanner scanner = scanner(Predicate.TRUE, "s")) {
      assertThat(scanner.next()).isNotNull();
      FakeRemote.awaitFetches();
      assertThat(remote.fetchedBytes()).isGreaterThanOrEqualTo(tableBytes());
    }
  }

  @Test
  void aTableLargerThanTheCacheIsReadChangedAndMerged() {
    List<List<Object>> rows = create(1 << 20, 1);
    assertThat(tableBytes()).isGreaterThan(4 << 20);
    t.begin().deleteWhere(t.between("k", 5000, ROWS - 5000)).commit();
    t.table.merge(MergeGoal.FULL);

    assertThat(TestTable.sorted(t.rows()))
        .isEqualTo(
            TestTable.sorted(
                IntStream.range(0, ROWS)
                    .filter(k -> k < 5000 || k >= ROWS - 5000)
                    .mapToObj(rows::get)
                    .toList()));
  }

  @Test
  void theCopiesOfFilesThatAnotherMachineDeletedCanBeSwept() throws IOException {
    create(SegmentCache.DEFAULT_LIMIT, 1);
    count(Predicate.TRUE, "s");
    t.begin().deleteWhere(t.between("k", 0, 2 * ROWS / 3)).commit();
    t.table.vacuum(Duration.ofNanos(1), false);
    SegmentCache cache = new SegmentCache(disk.toString(), SegmentCache.DEFAULT_LIMIT);

    cache.keepOnly(remote.describe("another/data"), List.of());
    assertThat(cachedFiles()).isEqualTo(3);
    cache.keepOnly(remote.describe("data"), t.files("data"));
    assertThat(cachedFiles()).isEqualTo(1);
    remote.fetches.clear();
    assertThat(count(Predicate.TRUE, "s")).isEqualTo(ROWS / 3);
    assertThat(remote.fetches).isEmpty();
  }

  private long cachedFiles() throws IOException {
    try (Stream<Path> files = Files.walk(disk)) {
      return files
          .filter(file -> CachePiece.parse(file.toFile().getName()) != null)
          .map(Path::getParent)
          .distinct()
          .count();
    }
  }

  @Test
  void aTableThatIsMadeAgainGetsNoOldBytes() {
    List<List<Object>> old = create(SegmentCache.DEFAULT_LIMIT, 1);
    assertThat(t.rows()).isEqualTo(old);
    t.table.drop();

    List<List<Object>> made = create(SegmentCache.DEFAULT_LIMIT, 2);
    assertThat(t.rows()).isEqualTo(made);
  }

  @Test
  void aDamagedSegmentIsFetchedAgainOnceItIsRepaired() throws IOException {
    List<List<Object>> rows = create(SegmentCache.DEFAULT_LIMIT, 1);
    damageAndRepair(FileKind.DATA + "/" + t.files(FileKind.DATA).getFirst(), t::rows);
    assertThat(t.rows()).isEqualTo(rows);
  }

  @Test
  void damagedDeletionsAreFetchedAgainOnceTheyAreRepaired() throws IOException {
    remote =
        new FakeRemote(directory, new SegmentCache(disk.toString(), SegmentCache.DEFAULT_LIMIT));
    RoaringBitmap rows = RoaringBitmap.bitmapOf(1, 5, 70_000);
    DeletionVector deletions = DeletionVector.NONE.plus(rows).spill(remote);
    damageAndRepair(FileKind.DELETIONS.name(deletions.file()), () -> deletions.load(remote));
    assertThat(deletions.load(remote).toArray()).isEqualTo(rows.toArray());
  }

  /** Changes the last byte, one in the middle, and the format version, each in turn. */
  private void damageAndRepair(String name, Runnable read) throws IOException {
    Path file = directory.resolve(name);
    byte[] sound = Files.readAllBytes(file);
    for (int at : List.of(sound.length - 1, sound.length / 2, Integer.BYTES)) {
      byte[] damaged = sound.clone();
      damaged[at]++;
      Files.write(file, damaged);
      assertThatThrownBy(read::run)
          .isInstanceOf(ColstoreException.class)
          .hasMessageContaining(file.toString());
      FakeRemote.awaitFetches();
    }
    Files.write(file, sound);
  }
}
