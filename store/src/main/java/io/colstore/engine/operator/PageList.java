package io.colstore.engine.operator;

import io.colstore.engine.batch.Batch;
import io.colstore.engine.batch.GrowingRows;
import io.colstore.engine.batch.MaterializedRows;
import io.colstore.engine.batch.MemoryReservation;
import io.colstore.engine.batch.Page;
import io.colstore.engine.batch.PageStore;
import io.colstore.engine.physical.MemoryLimits;
import io.colstore.memory.KeyBitmap;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.vector.LongVector;
import io.colstore.store.data.vector.RowSelection;
import io.colstore.store.data.vector.StructVector;
import io.colstore.store.data.vector.Vector;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;

/** Some pages whose columns have these types, in order. */
record PageList(List<Type> types, List<Page> pages) {
  /** With more, a batch has too few rows for each. */
  private static final int MAX_PIECES = 128;

  private static final long PORTION_BYTES = 1 << 20;

  long rows() {
    return pages.stream().mapToLong(Page::rows).sum();
  }

  /** About how much memory it takes to index, group or sort the rows. */
  long workingBytes() {
    return pages.stream().mapToLong(PageList::workingBytes).sum();
  }

  private static long workingBytes(Page page) {
    return page.decodedBytes() + (long) page.rows() * MemoryLimits.ROW_OVERHEAD;
  }

  /** Whether dividing some rows left nearly all in this piece, as when they have one key. */
  boolean hasNearlyAllOf(PageList whole) {
    return rows() >= whole.rows() - whole.rows() / 16;
  }

  /** Into how many pieces to divide it, so that an uneven one still takes under so many bytes. */
  int piecesFor(long bytes) {
    return Math.clamp(Math.ceilDiv(2 * workingBytes(), bytes), 2, MAX_PIECES);
  }

  /** Its stretches of about so many working bytes. There is at least one. */
  List<PageList> stretches(long bytes) {
    List<PageList> stretches = new ArrayList<>();
    int from = 0;
    long taken = 0;
    for (int i = 0; i < pages.size(); i++) {
      if (taken >= bytes) {
        stretches.add(new PageList(types, pages.subList(from, i)));
        from = i;
        taken = 0;
      }
      taken += workingBytes(pages.get(i));
    }
    stretches.add(new PageList(types, pages.subList(from, pages.size())));
    return stretches;
  }

  /** The rows, in portions that each overwrite the one before. */
  Iterator<StructVector> read(GrowingRows room) {
    return new Iterator<>() {
      private int next;

      @Override
      public boolean hasNext() {
        return next < pages.size();
      }

      @Override
      public StructVector next() {
        if (pages.get(next) instanceof Page.Decoded decoded) {
          next++;
          return decoded.content().struct();
        }
        room.clear();
        do {
          room.add(pages.get(next++));
        } while (hasNext()
            && room.rows() + pages.get(next).rows() <= Batch.MAX_ROWS
            && room.bytes() < PORTION_BYTES);
        return room.view().struct();
      }
    };
  }

  private Iterable<StructVector> portions() {
    return () -> read(new GrowingRows(types));
  }

  /** All values of a column. */
  Vector column(int index) {
    Vector column = Vector.of(types.get(index));
    column.expect((int) rows());
    for (StructVector portion : portions()) {
      column.append(portion.child(index), RowSelection.range(0, portion.size()));
    }
    return column;
  }

  /** Those of a column of the long layout, without NULL. Its memory is added to the reservation. */
  KeyBitmap bitmap(int column, MemoryReservation reservation) {
    return BuildSide.bitmapOf((LongVector) column(column), (int) rows(), reservation);
  }

  boolean hasNull(int column) {
    for (StructVector portion : portions()) {
      if (portion.child(column).mayHaveNulls(portion.size())
          && IntStream.range(0, portion.size()).anyMatch(portion.child(column)::isNull)) {
        return true;
      }
    }
    return false;
  }

  /** About so many rows, at even steps. */
  MaterializedRows sample(int count) {
    int step = Math.clamp(rows() / count, 1, 1 << 30);
    GrowingRows sample = new GrowingRows(types);
    GrowingRows room = new GrowingRows(types);
    int first = 0;
    for (Page page : pages) {
      int[] chosen =
          IntStream.iterate(first, row -> row < page.rows(), row -> row + step).toArray();
      if (chosen.length > 0) {
        room.clear();
        room.add(page);
        sample.add(room.view(), RowSelection.at(chosen));
      }
      first += chosen.length * step - page.rows();
    }
    return sample.view();
  }

  /** Copies the rows, whose columns are these slots, into the partitions that a router gives. */
  List<PageList> divide(
      List<Integer> slots, Router router, PageStore into, OperatorContext context) {
    ResultCollector parts = new ResultCollector(types, slots, router, into);
    BatchEmitter batches = new BatchEmitter(slots, context);
    batches.start(read(new GrowingRows(types)));
    for (Batch batch = batches.next(); batch != null; batch = batches.next()) {
      parts.add(batch);
    }
    return parts.finish();
  }

  /** For each partition, its pages from all of some divisions. */
  static List<PageList> merge(List<Type> types, int partitions, List<List<PageList>> divisions) {
    return IntStream.range(0, partitions)
        .mapToObj(
            i ->
                new PageList(
                    types, divisions.stream().flatMap(each -> each.get(i).pages.stream()).toList()))
        .toList();
  }
}
