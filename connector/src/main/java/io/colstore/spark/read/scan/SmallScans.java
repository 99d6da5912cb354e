package io.colstore.spark.read.scan;

import io.colstore.spark.read.execution.StoreWork;
import io.colstore.store.data.predicate.Predicate;
import io.colstore.store.data.predicate.Ranges;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.vector.LongVector;
import io.colstore.store.data.vector.RowSelection;
import io.colstore.store.data.vector.StructVector;
import io.colstore.store.format.log.LiveSegment;
import io.colstore.store.io.LocalStorage;
import io.colstore.store.read.scan.RowEstimate;
import io.colstore.store.read.scan.RowIds;
import io.colstore.store.read.scan.ScanPlan;
import io.colstore.store.read.scan.ScanTask;
import io.colstore.store.read.scan.Slice;
import io.colstore.store.read.scan.TableScanner;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Finds out on the driver, with a bounded amount of work, whether a scan touches so few rows that a
 * job would cost more than the scan. It notes where the matches are, and decodes nothing.
 */
final class SmallScans {
  /** The driver reads the rows itself if at most so many match. */
  private static final int MAX_MATCHES = 8192;

  /** And if they take at most so many bytes once they are decoded. */
  private static final long MAX_DECODED_BYTES = 8 << 20;

  /** Rows to test: a whole number of zones, and about a millisecond of work. */
  private static final int MAX_SCANNED = 128 << 10;

  /**
   * The same where only numbers are compared in a local table. The kernels test those so fast that
   * even this many, in the slowest encoding, take less time than starting a job.
   */
  private static final int MAX_SCANNED_NUMBERS = 8 << 20;

  /** The driver counts the matches in at most so many segments. */
  private static final int MAX_SOURCES = 256;

  /** Opening a remote segment copies it to the driver. */
  private static final long MAX_REMOTE_BYTES = 16 << 20;

  /** The zone statistics of so many segments are read, to see whether they rule out enough. */
  private static final int MAX_ZONED_SOURCES = 4;

  private final TableRead read;
  private final ScanTask whole;
  private final long limit;
  private final int maxScanned;

  /** The slices that have matches, and the positions of those. */
  private final List<Slice> taken = new ArrayList<>();

  private final List<RowSelection> positions = new ArrayList<>();
  private int opened;
  private long indexLookups;
  private long remoteRequests;
  private long matches;
  private long scanned;
  private long remoteBytes;

  private SmallScans(TableRead read, long limit) {
    this.read = read;
    this.limit = limit;
    whole = read.plan().task();
    boolean numbers =
        limit == Long.MAX_VALUE
            && read.storage() instanceof LocalStorage
            && whole.types().values().stream().allMatch(type -> type.layout() == Type.Layout.LONG)
            && whole.slices().stream().allMatch(slice -> isFewRanges(slice.predicate()));
    maxScanned = numbers ? MAX_SCANNED_NUMBERS : MAX_SCANNED;
  }

  /** The lookup that gives the scan's rows, or at least {@code limit} of them; else null. */
  static StoreWork.@Nullable Lookup find(TableRead read, long limit) {
    ScanPlan plan = read.plan();
    long rowBytes = plan.decodedBytes(read.columns()) / Math.max(1, plan.rows());
    long most = Math.min(MAX_MATCHES, MAX_DECODED_BYTES / Math.max(1, rowBytes));
    return new SmallScans(read, limit <= most ? limit : Long.MAX_VALUE).probe(most);
  }

  private StoreWork.@Nullable Lookup probe(long most) {
    boolean limited = limit != Long.MAX_VALUE;
    if (!limited && !isWorthProbing()) {
      return null;
    }
    for (Slice slice : whole.slices()) {
      if (matches >= limit) {
        break;
      }
      if (opened++ == MAX_SOURCES || !canOpen(slice)) {
        return null;
      }
      boolean cut =
          limited
              && slice.rows() > MAX_SCANNED
              && !IndexedAccess.isSeekable(read.snapshot(), slice);
      search(cut ? new Slice(slice.source(), 0, MAX_SCANNED, slice.predicate()) : slice, most);
      if (matches < limit && (cut || matches > most || scanned > maxScanned)) {
        return null;
      }
    }
    return new StoreWork.Lookup(
        read.storage(),
        new ScanTask(taken, whole.types()),
        positions,
        Math.min(matches, limit),
        scanned,
        indexLookups,
        remoteRequests);
  }

  /** Whether all but a few rows can be passed over, by indexes, the sort key or zone statistics. */
  private boolean isWorthProbing() {
    List<Slice> slices = whole.slices();
    if (slices.size() > MAX_SOURCES) {
      return false;
    }
    long certain = 0;
    long tested = 0;
    for (Slice slice : slices) {
      certain += slice.predicate().equals(Predicate.TRUE) ? slice.rows() : 0;
      tested += IndexedAccess.isSeekable(read.snapshot(), slice) ? 0 : slice.rows();
    }
    if (certain > MAX_MATCHES) {
      return false;
    }
    return tested <= maxScanned
        || (slices.size() <= MAX_ZONED_SOURCES
            && read.storage() instanceof LocalStorage
            && RowEstimate.of(read.storage(), read.snapshot(), read.predicate()).maxRows()
                <= MAX_SCANNED);
  }

  /** Whether a row costs one test or little more: a conjunction stops at the first that fails. */
  private static boolean isFewRanges(Predicate predicate) {
    return switch (predicate) {
      case Predicate.Test(int _, Ranges ranges) -> ranges.size() <= 2;
      case Predicate.And and -> and.parts().stream().allMatch(SmallScans::isFewRanges);
      default -> false;
    };
  }

  private boolean canOpen(Slice slice) {
    LiveSegment segment = read.snapshot().segment(slice.source().id());
    remoteBytes += segment == null ? read.snapshot().delta().bytes() : segment.info().bytes();
    return read.storage() instanceof LocalStorage || remoteBytes <= MAX_REMOTE_BYTES;
  }

  private void search(Slice slice, long most) {
    IntStream.Builder found = IntStream.builder();
    ScanTask task = new ScanTask(List.of(slice), whole.types());
    try (TableScanner scanner =
        new TableScanner(
            read.storage(), task, List.of(RowIds.POSITION), read.settings().kernels())) {
      for (StructVector rows = scanner.next(); rows != null; ) {
        LongVector batch = (LongVector) rows.child(0);
        for (int row = 0; row < rows.size(); row++) {
          found.add((int) batch.getLong(row));
        }
        matches += rows.size();
        rows = matches > most || matches >= limit ? null : scanner.next();
      }
      scanned += scanner.rowsScanned();
      indexLookups += scanner.indexLookups();
      remoteRequests += scanner.remoteRequests();
    }
    RowSelection matching = RowSelection.at(found.build().toArray());
    if (matching.count() > 0) {
      taken.add(slice);
      positions.add(matching);
    }
  }
}
