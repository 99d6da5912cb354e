package io.colstore.engine.operator;

import io.colstore.engine.batch.MemoryReservation;
import io.colstore.engine.batch.Page;
import io.colstore.engine.batch.PageStore;
import io.colstore.engine.logical.Relation;
import io.colstore.engine.physical.Partitioning;
import io.colstore.engine.physical.StageProgram;
import io.colstore.memory.KeyBitmap;
import io.colstore.store.data.type.Type;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The rows that a stage gave. Threads share it. Its creator closes the store and the reservation.
 */
final class StageResult {
  /** The working bytes of a morsel, where any rows will do. */
  private static final int BYTES_PER_MORSEL_ROW = 16;

  private final PageList all;
  private final long rows;

  /** The morsels of a stage that reads it. */
  private final List<PageList> partitions;

  private final @Nullable BuildSide held;
  private final long mostKeys;
  private final PageStore store;
  private final MemoryReservation reservation;
  private final Map<Integer, KeyBitmap> bitmaps = new ConcurrentHashMap<>();
  private final Map<Integer, Boolean> nulls = new ConcurrentHashMap<>();

  /** Of a build side that is not held, each stretch of its pages once it is divided. */
  private final Map<Integer, List<PageList>> divided = new ConcurrentHashMap<>(64);

  private final AtomicInteger nextToDivide = new AtomicInteger();

  /** The result of a stage, from the pages of each partition. */
  StageResult(
      StageProgram program,
      int stage,
      List<PageList> pages,
      PageStore store,
      MemoryReservation reservation) {
    this.store = store;
    this.reservation = reservation;
    List<Type> types = program.types(stage);
    PageList given =
        new PageList(types, pages.stream().flatMap(each -> each.pages().stream()).toList());
    rows = given.rows();
    mostKeys = program.limits().filterKeys();
    List<Relation.Join.Kind> joins = program.joinsHolding(stage);
    boolean fits =
        BuildSide.isInPlace(given) || given.workingBytes() <= program.limits().buildBytes();
    if (joins.isEmpty() || !fits) {
      held = null;
      all = given;
    } else {
      held = new BuildSide(given, joins.contains(Relation.Join.Kind.LEFT_OUTER), reservation);
      all = new PageList(types, List.of(new Page.Decoded(held.rows(), 0)));
      if (!BuildSide.isInPlace(given)) {
        store.close();
      }
    }
    partitions =
        program.stages().get(stage).partitioning() instanceof Partitioning.ByPages
            ? all.stretches((long) program.morselRows() * BYTES_PER_MORSEL_ROW)
            : held == null ? pages : List.of(all);
  }

  long rows() {
    return rows;
  }

  PageList all() {
    return all;
  }

  List<PageList> partitions() {
    return partitions;
  }

  /** The build side of a join, or null if it is too large to be held. */
  @Nullable BuildSide held() {
    return held;
  }

  boolean hasNull(int column) {
    return nulls.computeIfAbsent(column, all::hasNull);
  }

  /** The values of a column of the long layout, without NULL; or null if they are too many. */
  @Nullable KeyBitmap bitmap(int column) {
    if (held != null) {
      return held.bitmap(column);
    }
    return rows > mostKeys
        ? null
        : bitmaps.computeIfAbsent(column, _ -> all.bitmap(column, reservation));
  }

  /**
   * The rows by partition, for the one join that reads them. The threads that ask share the work,
   * and one does again what another has not finished.
   */
  List<PageList> divide(List<Integer> slots, Router router, OperatorContext context) {
    List<PageList> stretches = all.stretches(all.workingBytes() / 16 + 1);
    IntFunction<List<PageList>> work =
        i ->
            divided.computeIfAbsent(i, _ -> stretches.get(i).divide(slots, router, store, context));
    for (int i; (i = nextToDivide.getAndIncrement()) < stretches.size(); ) {
      var _ = work.apply(i);
    }
    return PageList.merge(
        all.types(), router.count(), IntStream.range(0, stretches.size()).mapToObj(work).toList());
  }
}
