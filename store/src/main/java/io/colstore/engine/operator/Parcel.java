package io.colstore.engine.operator;

import static java.util.Objects.requireNonNull;

import io.colstore.engine.batch.Page;
import io.colstore.engine.batch.PageStore;
import io.colstore.engine.physical.Task;
import io.colstore.store.data.type.Type;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * A page on its way to a partition of an exchange.
 *
 * @param rows how many of the stage's rows it has, which is none if it only repeats their keys
 * @param bytes the partition, the page's place among all of its stage, its rows and decoded size,
 *     and its content
 */
@SuppressWarnings("ArrayRecordComponent") // It is never compared.
public record Parcel(int partition, int rows, byte[] bytes) {
  private static final int HEADER_BYTES = 2 * Long.BYTES + 2 * Integer.BYTES;

  /**
   * The pages of a task's partitions, of which so many have rows. Each is packed when asked for.
   */
  static Iterator<Parcel> of(int task, List<PageList> partitions, int withRows) {
    List<Supplier<Parcel>> all = new ArrayList<>();
    for (int i = 0; i < partitions.size(); i++) {
      for (Page page : partitions.get(i).pages()) {
        int partition = i;
        long place = (long) task << Integer.SIZE | all.size();
        int rows = partition < withRows ? page.rows() : 0;
        all.add(() -> new Parcel(partition, rows, bytes(partition, place, page)));
      }
    }
    return all.stream().map(Supplier::get).iterator();
  }

  private static byte[] bytes(int partition, long place, Page page) {
    ByteBuffer content = page.packed();
    ByteBuffer bytes = ByteBuffer.allocate(HEADER_BYTES + content.remaining());
    bytes.putInt(partition).putLong(place).putInt(page.rows()).putLong(page.decodedBytes());
    return bytes.put(content).array();
  }

  /**
   * Copies some of a stage's pages into a store, and gives those of each partition that was asked
   * for. They have the same order however the parcels came.
   */
  static List<PageList> receive(
      int stage, Task.Fetch which, List<Type> types, WorkerContext worker, PageStore into) {
    List<SortedMap<Long, Page>> partitions =
        Stream.<SortedMap<Long, Page>>generate(TreeMap::new)
            .limit(which.to() - which.from())
            .toList();
    PageStore.Writer writer = into.writer();
    Iterator<byte[]> parcels = requireNonNull(worker.exchange()).fetch(stage, which);
    while (parcels.hasNext()) {
      worker.checkCancelled().run();
      ByteBuffer bytes = ByteBuffer.wrap(parcels.next());
      partitions
          .get(bytes.getInt() - which.from())
          .put(bytes.getLong(), writer.add(bytes.getInt(), bytes.getLong(), bytes));
    }
    writer.finish();
    return partitions.stream()
        .map(pages -> new PageList(types, List.copyOf(pages.values())))
        .toList();
  }
}
