package io.colstore.engine.operator;

import io.colstore.engine.batch.Batch;
import io.colstore.engine.batch.GrowingRows;
import io.colstore.engine.batch.Page;
import io.colstore.engine.batch.PageStore;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.vector.RowSelection;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/**
 * Turns the batches of one thread into the pages of a stage's result. It gathers rows until each
 * partition can be expected to get a page's worth, and then shares them out.
 */
final class ResultCollector {
  /** With this much gathered, the rows still lie in the processor's caches. */
  private static final long GATHERED_BYTES = 1 << 20;

  /** A page takes about so much, so that several fit a block. */
  private static final long PAGE_BYTES = 1 << 16;

  private static final long LEAST_PAGE_BYTES = 1 << 12;

  private final List<Integer> slots;
  private final List<Type> types;
  private final Router router;
  private final PageStore.Writer writer;
  private final List<List<Page>> partitions;
  private final GrowingRows gathered;
  private final GrowingRows page;
  private final long[] latest;

  /** The partition of each gathered row. */
  private int[] routes = {};

  private int[] order = {};

  ResultCollector(List<Type> types, List<Integer> slots, Router router, PageStore store) {
    this.types = types;
    this.slots = slots;
    this.router = router;
    int count = router.count();
    writer = store.writer();
    partitions = Stream.<List<Page>>generate(ArrayList::new).limit(count).toList();
    gathered = new GrowingRows(types);
    page = new GrowingRows(types);
    latest = new long[count == 1 ? 0 : Batch.MAX_ROWS];
  }

  void add(Batch batch) {
    int before = gathered.rows();
    gathered.add(batch, slots);
    if (partitions.size() > 1) {
      router.route(batch, latest);
      if (routes.length < gathered.rows()) {
        routes = Arrays.copyOf(routes, 2 * gathered.rows());
      }
      for (int row = 0; row < batch.size(); row++) {
        routes[before + row] = (int) latest[row];
      }
    }
    if (gathered.bytes() + gathered.rows()
        >= Math.max(GATHERED_BYTES, partitions.size() * LEAST_PAGE_BYTES)) {
      flush();
    }
  }

  private void flush() {
    if (partitions.size() == 1) {
      pack(0, RowSelection.range(0, gathered.rows()));
    } else {
      int[] ends = sortByPartition();
      for (int partition = 0, from = 0; partition < partitions.size(); from = ends[partition++]) {
        pack(partition, RowSelection.at(order).slice(from, ends[partition] - from));
      }
    }
    gathered.clear();
  }

  /** Fills {@link #order}, and returns where each partition ends in it. */
  private int[] sortByPartition() {
    int rows = gathered.rows();
    int[] next = new int[partitions.size() + 1];
    for (int row = 0; row < rows; row++) {
      next[routes[row] + 1]++;
    }
    for (int i = 1; i < next.length; i++) {
      next[i] += next[i - 1];
    }
    order = order.length < rows ? new int[routes.length] : order;
    for (int row = 0; row < rows; row++) {
      order[next[routes[row]]++] = row;
    }
    return next;
  }

  private void pack(int partition, RowSelection rows) {
    int step = Math.clamp(PAGE_BYTES * gathered.rows() / (gathered.bytes() + 1), 1, Batch.MAX_ROWS);
    for (int from = 0; from < rows.count(); from += step) {
      page.clear();
      page.add(gathered.view(), rows.slice(from, Math.min(step, rows.count() - from)));
      partitions.get(partition).add(writer.pack(page));
    }
  }

  /** The pages of each partition. Nothing more may be added. */
  List<PageList> finish() {
    if (partitions.size() > 1) {
      flush();
    } else if (gathered.rows() > 0) {
      partitions.getFirst().add(writer.keep(gathered));
    }
    writer.finish();
    return partitions.stream().map(pages -> new PageList(types, pages)).toList();
  }
}
