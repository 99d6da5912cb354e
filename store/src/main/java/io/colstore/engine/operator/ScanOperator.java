package io.colstore.engine.operator;

import static java.util.Objects.requireNonNull;

import io.colstore.engine.batch.Batch;
import io.colstore.engine.operator.ScanMorsels.Stretch;
import io.colstore.engine.physical.StageInput;
import io.colstore.memory.KeyBitmap;
import io.colstore.memory.MappedFiles;
import io.colstore.store.data.predicate.FieldStatistics;
import io.colstore.store.data.predicate.Match;
import io.colstore.store.data.predicate.Predicate;
import io.colstore.store.data.predicate.Ranges;
import io.colstore.store.data.type.Field;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.type.Value;
import io.colstore.store.data.vector.RowSelection;
import io.colstore.store.data.vector.Vector;
import io.colstore.store.read.scan.OpenSlice;
import io.colstore.store.read.scan.ReadAhead;
import io.colstore.store.read.scan.RuntimeFilter;
import io.colstore.store.read.scan.Slice;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Reads a table, skipping what other stages and a top-N rule out as the query runs. */
final class ScanOperator implements SourceOperator {
  private record Open(OpenSlice slice, SliceColumns columns) {}

  private final StageInput.Scan scan;
  private final List<Long> cuts;
  private final OperatorContext context;
  private final Batch batch;

  /** The runtime filters whose keys come through an exchange without their rows. */
  private final List<StageInput.RuntimeFilterSpec> sentAlone;

  private final ReadAhead ahead;
  private final ScanMorsels morsels;
  private final Map<Integer, Open> open = new HashMap<>();
  private final Deque<Stretch> pending = new ArrayDeque<>();
  private Supplier<Predicate> bound = () -> Predicate.TRUE;
  private Predicate wanted = Predicate.TRUE;
  private List<RuntimeFilter> filters = List.of();
  private @Nullable Open current;

  private RowSelection rows = RowSelection.range(0, 0);

  ScanOperator(StageInput.Scan scan, List<Long> cuts, OperatorContext context) {
    this.scan = scan;
    morsels = new ScanMorsels(scan, cuts, context.program().morselRows());
    this.cuts = cuts;
    this.context = context;
    batch = context.newBatch();
    sentAlone =
        scan.runtimeFilters().stream()
            .filter(
                spec ->
                    context.isFetched(spec.stage())
                        && context.program().keyColumns(spec.stage()).contains(spec.column()))
            .toList();
    ahead = new ReadAhead(scan.storage(), scan.columns().values(), context.worker().counts());
  }

  /** Lets a top-N say, before each morsel, which rows can still matter to it. */
  void boundBy(TopNOperator top) {
    if (scan.lead() != null) {
      Field field = requireNonNull(scan.columns().get(scan.lead().slot()));
      bound = () -> top.bound(field);
    }
  }

  @Override
  public int morsels() {
    return morsels.count();
  }

  @Override
  public void begin(int morsel) {
    current = null;
    pending.clear();
    pending.addAll(morsels.get(morsel));
    List<Predicate> tests = new ArrayList<>(List.of(bound.get()));
    if (!cuts.isEmpty()) {
      tests.add(inRange(morsel));
    }
    filters = new ArrayList<>();
    for (int i = 0; i < scan.runtimeFilters().size() && !pending.isEmpty(); i++) {
      addRuntimeFilter(scan.runtimeFilters().get(i), tests);
    }
    wanted = Predicate.and(tests);
    pending.removeIf(stretch -> isRuledOut(scan.parts().get(stretch.part())));
    for (int part : List.copyOf(open.keySet())) {
      if (!pending.isEmpty() && pending.stream().noneMatch(stretch -> stretch.part() == part)) {
        requireNonNull(open.remove(part)).slice.close();
      }
    }
  }

  private Predicate inRange(int morsel) {
    long from = morsel == 0 ? Long.MIN_VALUE : cuts.get(morsel - 1);
    Value.OfLong until = morsel == cuts.size() ? null : new Value.OfLong(cuts.get(morsel));
    Ranges range = Ranges.between(new Value.OfLong(from), until);
    Predicate test = new Predicate.Test(scan.rangeField(), range);
    return morsel == 0
        ? Predicate.or(List.of(test, new Predicate.Null(scan.rangeField(), true)))
        : test;
  }

  private void addRuntimeFilter(StageInput.RuntimeFilterSpec spec, List<Predicate> tests) {
    if (sentAlone.contains(spec)) {
      KeyBitmap keys = context.shared().keys(spec.stage(), spec.column(), context);
      filters.add(new RuntimeFilter(spec.field(), keys, spec.strict()));
      return;
    }
    StageResult other = context.results().apply(spec.stage());
    Type type = requireNonNull(scan.fields().get(spec.field())).type();
    if (other.rows() == 0) {
      pending.clear();
    } else if (type.layout() == Type.Layout.LONG) {
      KeyBitmap keys = other.bitmap(spec.column());
      if (keys != null) {
        filters.add(new RuntimeFilter(spec.field(), keys, spec.strict()));
      }
    } else if (other.rows() <= StageInput.RuntimeFilterSpec.MAX_STRINGS) {
      Vector keys = other.all().column(spec.column());
      List<Value.Scalar> values = new ArrayList<>();
      for (int row = 0; row < other.rows(); row++) {
        if (keys.get(row) instanceof Value.Scalar value) {
          values.add(value);
        }
      }
      tests.add(new Predicate.Test(spec.field(), Ranges.of(Type.Layout.BYTES, values)));
    }
  }

  private boolean isRuledOut(StageInput.Part part) {
    for (RuntimeFilter filter : filters) {
      FieldStatistics known = part.statistics().get(filter.field());
      if (filter.keys().isEmpty() || (known != null && filter.match(known) == Match.NONE)) {
        return true;
      }
    }
    return wanted.given(part.statistics()::get).equals(Predicate.FALSE);
  }

  @Override
  public @Nullable Batch next() {
    while (current != null || !pending.isEmpty()) {
      context.checkCancelled().run();
      if (current == null) {
        Stretch stretch = pending.removeFirst();
        // A range may cover any number of small segments.
        if (open.size() >= MappedFiles.global().limits().perThread()) {
          close();
        }
        current = open.computeIfAbsent(stretch.part(), this::open);
        current.slice.seek(stretch.from(), stretch.to(), wanted, filters);
      }
      RowSelection found = current.slice.next();
      if (found != null) {
        ahead.matched();
        rows = found;
        return batch.of(current.columns, found);
      }
      current = null;
    }
    return null;
  }

  private Open open(int part) {
    Slice own = scan.parts().get(part).slice();
    List<StageInput.Part> coming = scan.parts().subList(part + 1, scan.parts().size());
    ahead.opening(own, coming.stream().map(StageInput.Part::slice).iterator());
    WorkerContext worker = context.worker();
    OpenSlice slice =
        new OpenSlice(scan.storage(), own, scan.fields(), worker.kernels(), worker.counts());
    ahead.opened();
    return new Open(
        slice, new SliceColumns(own.source().id(), slice.rows(), scan.columns(), worker.kernels()));
  }

  /** The statistics of a slot in the latest batch, if that is a whole zone. */
  @Nullable FieldStatistics statistics(int slot) {
    Field field = scan.columns().get(slot);
    return field == null ? null : requireNonNull(current).slice.statistics(field, rows);
  }

  @Override
  public void close() {
    open.values().forEach(each -> each.slice.close());
    open.clear();
  }
}
