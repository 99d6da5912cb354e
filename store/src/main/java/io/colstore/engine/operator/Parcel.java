package io.colstore.engine.operator;

import io.colstore.engine.batch.Page;
import io.colstore.engine.batch.PageStore;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Supplier;

/**
 * A page on its way to a partition of an exchange.
 *
 * @param bytes the page's place among all of its stage, its rows and decoded size, and its content
 */
@SuppressWarnings("ArrayRecordComponent") // It is never compared.
public record Parcel(int partition, byte[] bytes) {
  private static final int HEADER_BYTES = 2 * Long.BYTES + Integer.BYTES;

  /** The pages of a task's partitions, each packed when it is asked for. */
  static Iterator<Parcel> of(int task, List<PageList> partitions) {
    List<Supplier<Parcel>> all = new ArrayList<>();
    for (int i = 0; i < partitions.size(); i++) {
      for (Page page : partitions.get(i).pages()) {
        int partition = i;
        long place = (long) task << Integer.SIZE | all.size();
        all.add(() -> of(partition, place, page));
      }
    }
    return all.stream().map(Supplier::get).iterator();
  }

  private static Parcel of(int partition, long place, Page page) {
    ByteBuffer content = page.packed();
    ByteBuffer bytes = ByteBuffer.allocate(HEADER_BYTES + content.remaining());
    return new Parcel(
        partition,
        bytes.putLong(place).putInt(page.rows()).putLong(page.decodedBytes()).put(content).array());
  }

  /** Copies parcels into a store. The pages have the same order however the parcels came. */
  static List<Page> receive(Iterator<byte[]> parcels, PageStore into, Runnable checkCancelled) {
    SortedMap<Long, Page> pages = new TreeMap<>();
    PageStore.Writer writer = into.writer();
    while (parcels.hasNext()) {
      checkCancelled.run();
      ByteBuffer bytes = ByteBuffer.wrap(parcels.next());
      pages.put(bytes.getLong(), writer.add(bytes.getInt(), bytes.getLong(), bytes));
    }
    writer.finish();
    return List.copyOf(pages.values());
  }
}
