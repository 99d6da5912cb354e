package io.colstore.store.read.delta;

import io.colstore.memory.PagedInts;
import io.colstore.memory.Region;
import io.colstore.store.data.type.Field;
import io.colstore.store.data.vector.BytesVector;
import io.colstore.store.data.vector.RowSelection;
import io.colstore.store.data.vector.StructVector;
import io.colstore.store.format.column.ColumnReader;
import io.colstore.store.format.column.NormalizedKeys;
import io.colstore.store.format.column.RowSource;
import io.colstore.store.format.encoding.ValueMatcher;
import java.util.List;
import org.roaringbitmap.RoaringBitmap;

/**
 * Finds the delta's rows by primary key: a table gives the latest row with a key's hash, and each
 * row links to the one before it with that hash. It is for one thread at a time, and its creator
 * closes it.
 *
 * <pre>
 * position   0     1     2   3
 * key        a     b     a   a
 * earlier    none  none  0   2      latest: a at 3, b at 1
 * </pre>
 */
final class DeltaKeyIndex implements AutoCloseable {
  private final RowSource source;
  private final List<Field> key;
  private final LatestPositions latest;
  private final Region region = new Region();
  private final PagedInts earlier = new PagedInts(region);

  /** Takes over the table, which is empty. */
  DeltaKeyIndex(RowSource source, List<Field> key, LatestPositions latest) {
    this.source = source;
    this.key = key;
    this.latest = latest;
  }

  /**
   * The rows among the first {@code rows} that may have one of the keys. After a failure, only
   * close.
   */
  RoaringBitmap find(BytesVector keys, int rows) {
    extend(rows);
    RoaringBitmap found = new RoaringBitmap();
    for (int i = 0; i < keys.size(); i++) {
      int position = latest.get(DeltaHashes.of(keys, i));
      // A position that was found before has had its chain followed.
      while (position != LatestPositions.NONE && (position >= rows || found.checkedAdd(position))) {
        position = earlier.get(position);
      }
    }
    return found;
  }

  private void extend(int rows) {
    for (int from = earlier.size(); from < rows; from = earlier.size()) {
      StructVector batch = new StructVector(key);
      ColumnReader.of(source, key)
          .read(RowSelection.range(from, Math.min(ValueMatcher.MAX_ROWS, rows - from)), batch);
      BytesVector keys = NormalizedKeys.of(key, batch, 0);
      for (int i = 0; i < keys.size(); i++) {
        earlier.add(latest.put(DeltaHashes.of(keys, i), from + i));
      }
    }
  }

  @Override
  public void close() {
    latest.close();
    region.close();
  }
}
