package io.colstore.store.guarantee;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import io.colstore.memory.Bitmaps;
import io.colstore.memory.Kernels;
import io.colstore.store.data.predicate.Predicate;
import io.colstore.store.data.predicate.Ranges;
import io.colstore.store.data.predicate.SqlFilter;
import io.colstore.store.data.type.Field;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.type.Value;
import io.colstore.store.data.vector.RowSelection;
import io.colstore.store.data.vector.StructVector;
import io.colstore.store.error.ColstoreException;
import io.colstore.store.format.column.ColumnReader;
import io.colstore.store.format.encoding.StoredValues;
import io.colstore.store.format.encoding.ValueMatcher;
import io.colstore.store.format.index.GroupKeyIndex;
import io.colstore.store.format.index.RowSet;
import io.colstore.store.format.log.Snapshot;
import io.colstore.store.format.segment.Segment;
import io.colstore.store.format.segment.SegmentInfo;
import io.colstore.store.maintenance.verify.Fault;
import io.colstore.store.read.scan.ScanPlan;
import io.colstore.store.read.scan.ScanTask;
import io.colstore.store.read.scan.TableScanner;
import io.colstore.store.table.Table;
import io.colstore.store.testing.TestTable;
import java.lang.management.ManagementFactory;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;

/**
 * Puts an input in the place of one file of a specimen, with right checksums, and reads the table.
 * The first byte chooses the file. Each read must succeed or name a file, within bounded memory.
 * Only where files contradict each other, and {@code verify} says so, may a scan fail otherwise.
 */
public final class FuzzTarget {
  private static final long MAX_ALLOCATED = 256 << 20;
  private static final ThreadMXBean THREADS = (ThreadMXBean) ManagementFactory.getThreadMXBean();

  /** A few bytes can rightly stand for more elements than this, so such columns are not decoded. */
  private static final int MAX_ELEMENTS = 1 << 18;

  private record Victim(Image table, String name) {}

  private static FuzzTarget ofJazzer;

  private final List<Victim> victims = new ArrayList<>();

  /** The inputs that got past the parsers, so that {@code verify} found nothing. */
  int accepted;

  FuzzTarget(Path specimens, boolean segments) {
    for (String table : new TreeSet<>(List.of(specimens.toFile().list()))) {
      Image image = Image.of(specimens.resolve(table));
      image.files().keySet().stream()
          .filter(name -> name.endsWith(".seg") == segments)
          .forEach(name -> victims.add(new Victim(image, name)));
    }
  }

  public static void fuzzerInitialize(String[] arguments) {
    ofJazzer = new FuzzTarget(Path.of(arguments[0]), Boolean.parseBoolean(arguments[1]));
  }

  public static void fuzzerTestOneInput(byte[] input) {
    ofJazzer.test(input);
  }

  /** For each file, the input that leaves it as it is. */
  List<byte[]> seeds() {
    List<byte[]> seeds = new ArrayList<>();
    for (Victim victim : victims) {
      byte[] file = victim.table.bytes(victim.name);
      seeds.add(ByteBuffer.allocate(1 + file.length).put((byte) seeds.size()).put(file).array());
    }
    return seeds;
  }

  void test(byte[] input) {
    if (input.length == 0) {
      return;
    }
    Victim victim = victims.get(Byte.toUnsignedInt(input[0]) % victims.size());
    byte[] file = Arrays.copyOfRange(input, 1, input.length);
    Checksums.recompute(victim.name, file);
    Map<String, ByteBuffer> files = new HashMap<>(victim.table.files());
    files.put(victim.name, ByteBuffer.wrap(file));
    Table table = Table.at(new MemoryStorage(files));
    if (allocatedByReading(table, victim.name) > MAX_ALLOCATED) {
      // The first time may have loaded classes.
      assertThat(allocatedByReading(table, victim.name))
          .as("bytes allocated")
          .isLessThan(MAX_ALLOCATED);
    }
  }

  private long allocatedByReading(Table table, String name) {
    long before = THREADS.getCurrentThreadAllocatedBytes();
    try {
      read(table, name);
    } finally {
      table.forget();
    }
    return THREADS.getCurrentThreadAllocatedBytes() - before;
  }

  private void read(Table table, String name) {
    List<Fault> faults = table.verify();
    accepted += faults.isEmpty() ? 1 : 0;
    boolean[] small = {true};
    boolean[] contradicts = {
      faults.stream().anyMatch(fault -> fault.message().matches("(?s).*(the log|table's types).*"))
    };
    if (name.endsWith(".seg")) {
      SegmentInfo info = table.latest().segments().iterator().next().info();
      attempt(
          faults,
          () -> {
            try (Segment segment = Segment.open(table.storage(), info.id(), Kernels.of(true))) {
              contradicts[0] =
                  segment.rows() != info.rows()
                      || !segment.schema().equals(table.latest().definition().schema());
              decode(segment, small);
            }
          });
    }
    attempt(faults, table::history);
    attempt(faults, () -> table.at(table.latest().expired().version()));
    try {
      if (small[0]) {
        attempt(faults, () -> scan(table));
      }
    } catch (RuntimeException e) {
      if (faults.isEmpty() || !contradicts[0]) {
        throw e;
      }
    }
  }

  private static void attempt(List<Fault> faults, Runnable read) {
    try {
      read.run();
    } catch (ColstoreException e) {
      if (faults.isEmpty() || !e.getMessage().contains(MemoryStorage.LOCATION + "/")) {
        throw e;
      }
    }
  }

  /** Reads a segment as it describes itself, in every way that there is. */
  private static void decode(Segment segment, boolean[] small) {
    int count = Math.min(segment.rows(), ValueMatcher.MAX_ROWS);
    for (Field column : segment.schema().columns()) {
      small[0] &= isSmall(segment, column, segment.rows());
      if (!small[0]) {
        return;
      }
      segment.zones(column.id());
      ColumnReader.readAll(segment, column, RowSelection.range(segment.rows() - count, count));
      ColumnReader.readAll(segment, column, RowSelection.at(segment.rows() - 1, 0, count / 2));
      if (column.isLeaf() && segment.storedType(column.id()) != null) {
        search(segment, column, count);
      }
    }
  }

  private static boolean isSmall(Segment segment, Field field, long count) {
    long below =
        field.type() instanceof Type.Repeated
            ? segment.offsets(field.id()).get((int) count)
            : count;
    return field.isLeaf()
        || (below <= MAX_ELEMENTS
            && field.type().children().stream().allMatch(child -> isSmall(segment, child, below)));
  }

  private static void search(Segment segment, Field column, int count) {
    StoredValues values = segment.values(column.id());
    Ranges upper = Ranges.between(values.value(count / 2), null);
    long[] bits = new long[Bitmaps.words(count)];
    Bitmaps.fill(bits, count);
    values.matcher(upper).retain(0, count, bits);
    GroupKeyIndex index = segment.index(column.id());
    if (index != null) {
      index.lookup(upper).addTo(new RowSet(segment.rows()));
      index.counts();
      index.postings();
    }
  }

  private static void scan(Table table) {
    Snapshot latest = table.latest();
    List<Field> columns = latest.definition().schema().columns();
    List<Predicate> predicates = new ArrayList<>(List.of(Predicate.TRUE));
    for (Field column : columns) {
      predicates.add(SqlFilter.isNull(column).whenTrue());
      if (column.isComparable()) {
        Object middle = column.type().layout() == Type.Layout.LONG ? (Object) 3L : "m";
        predicates.add(SqlFilter.less(column, (Value.Scalar) TestTable.value(middle)).whenFalse());
      }
    }
    for (Predicate predicate : predicates) {
      ScanTask task = ScanPlan.of(latest, predicate).task();
      try (TableScanner scanner =
          new TableScanner(table.storage(), task, columns, Kernels.of(true))) {
        int batches = 0;
        for (StructVector batch = scanner.next();
            batch != null && batches++ < 4;
            batch = scanner.next()) {
          new StructVector(columns).append(batch, RowSelection.range(0, batch.size()));
        }
      }
    }
  }
}
