package io.colstore.store.io.cache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.colstore.store.io.Storage;
import java.io.File;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SegmentCacheTest {
  private static final int MB = CacheUser.FILE_BYTES;

  @TempDir Path remoteFiles;
  @TempDir Path disk;

  @BeforeEach
  void writeFiles() throws IOException {
    for (int file = 0; file < CacheUser.FILES; file++) {
      Files.write(remoteFiles.resolve("" + file), CacheUser.content(file));
    }
  }

  @AfterEach
  void letFetchesEnd() {
    FakeRemote.awaitFetches();
  }

  private FakeRemote remote(long limit) {
    return new FakeRemote(remoteFiles, new SegmentCache(disk.toString(), limit));
  }

  private static void readWhole(Storage storage, int file) {
    try (Storage.Blob blob = storage.open("" + file)) {
      assertHolds(blob.slice(0, blob.size()), file);
      FakeRemote.awaitFetches();
    }
  }

  private static void assertHolds(MemorySegment bytes, int file) {
    assertThat(bytes.mismatch(MemorySegment.ofArray(CacheUser.content(file)))).isNegative();
  }

  private List<Path> localFiles() throws IOException {
    try (Stream<Path> all = Files.walk(disk)) {
      return all.filter(path -> Files.isRegularFile(path) && !path.endsWith("ledger")).toList();
    }
  }

  private long localBytes() throws IOException {
    return localFiles().stream().map(Path::toFile).mapToLong(File::length).sum();
  }

  /** The same pieces under another directory, of which this JVM has nothing in memory. */
  private FakeRemote afterRestart() throws IOException {
    Path moved = Files.createDirectory(disk.resolve("restarted"));
    File own = disk.toFile().listFiles((_, name) -> name.startsWith("colstore"))[0];
    Files.move(own.toPath(), moved.resolve(own.getName()));
    return new FakeRemote(remoteFiles, new SegmentCache(moved.toString(), 100 * MB));
  }

  @Test
  void aLaterProcessAsksNothingOfTheRemoteSide() throws IOException {
    readWhole(remote(100 * MB), 0);
    FakeRemote later = afterRestart();
    readWhole(later, 0);
    try (Storage.Blob blob = later.open("0")) {
      assertThat(blob.slice(300_032, 10).address() % 64).isZero();
    }

    assertThat(later.fetches).isEmpty();
    assertThat(later.questions).hasValue(0);
    assertThat(later.open("missing")).isNull();
  }

  @Test
  void theLeastRecentlyUsedGoFirst() throws Exception {
    FakeRemote remote = remote(4 * MB);
    for (int file : List.of(0, 1, 2)) {
      readWhole(remote, file);
    }
    Thread.sleep(MappedPiece.TOUCH_MILLIS + 10);
    readWhole(remote, 0);
    readWhole(remote, 3);
    assertThat(localBytes()).isLessThanOrEqualTo(4 * MB);

    remote.fetches.clear();
    for (int file : List.of(0, 3, 1)) {
      readWhole(remote, file);
    }
    assertThat(remote.fetches).extracting(FakeRemote.Fetch::name).containsOnly("1");
  }

  @Test
  void aReaderKeepsWhatIsEvictedUnderItAndNobodyElseDoes() throws IOException {
    FakeRemote remote = remote(2 * MB);
    MemorySegment held;
    try (Storage.Blob blob = remote.open("0")) {
      held = blob.slice(0, MB);
      for (int file = 1; file < CacheUser.FILES; file++) {
        readWhole(remote, file);
        assertThat(localBytes()).isLessThanOrEqualTo(2 * MB);
      }
      assertHolds(held, 0);
    }
    assertThat(held.scope().isAlive()).as("an evicted piece is still mapped").isFalse();
  }

  @Test
  void aFileLargerThanTheCacheIsReadAndNotKept() throws IOException {
    readWhole(remote(0), 0);
    assertThat(localFiles()).isEmpty();
  }

  @Test
  void aTornPieceIsFetchedAgain() throws IOException {
    readWhole(remote(100 * MB), 0);
    for (Path piece : localFiles()) {
      byte[] bytes = Files.readAllBytes(piece);
      bytes[bytes.length / 2]++;
      Files.write(piece, bytes);
    }
    readWhole(afterRestart(), 0);
  }

  @Test
  void aBrokenFetchNamesItsCauseAndLeavesNothing() throws IOException {
    FakeRemote remote = remote(100 * MB);
    remote.broken = true;
    assertThatThrownBy(() -> readWhole(remote, 0))
        .hasMessageContainingAll(remote.describe("0"), disk.toString(), "the connection broke");
    FakeRemote.awaitFetches();
    assertThat(localFiles()).isEmpty();

    remote.broken = false;
    readWhole(remote, 0);
  }

  @Test
  void theDirectoryIsPrivateAndMayBeEmptiedAtAnyTime() throws IOException {
    FakeRemote remote = remote(100 * MB);
    readWhole(remote, 0);
    Path own = disk.toFile().listFiles()[0].toPath();
    assertThat(Files.getPosixFilePermissions(own))
        .isEqualTo(PosixFilePermissions.fromString("rwx------"));
    afterRestart();

    readWhole(remote, 0);
    readWhole(remote, 1);
  }

  @Test
  void processesAndThreadsShareOneBoundedCache() throws Exception {
    long limit = 3 * MB;
    List<Process> others = new ArrayList<>();
    try {
      for (String seed : List.of("1", "2")) {
        others.add(
            new ProcessBuilder(
                    Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                    "-XX:TieredStopAtLevel=1",
                    "-cp",
                    System.getProperty("java.class.path"),
                    CacheUser.class.getName(),
                    remoteFiles.toString(),
                    disk.toString(),
                    "" + limit,
                    seed)
                .redirectErrorStream(true)
                .start());
      }
      var thread = CompletableFuture.runAsync(() -> CacheUser.read(remote(limit), 3));
      CacheUser.read(remote(limit), 4);
      thread.join();
      for (Process other : others) {
        List<String> output = other.inputReader().lines().toList();
        assertThat(other.waitFor()).as("%s", output).isZero();
      }
    } finally {
      others.forEach(Process::destroyForcibly);
    }
    FakeRemote.awaitFetches();
    long pieces =
        localFiles().stream()
            .filter(path -> CachePiece.parse(path.getFileName().toString()) != null)
            .mapToLong(path -> path.toFile().length())
            .sum();
    assertThat(pieces).isBetween(limit / 2, limit);
  }
}
