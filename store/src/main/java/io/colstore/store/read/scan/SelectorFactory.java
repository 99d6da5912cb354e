package io.colstore.store.read.scan;

import static java.util.Objects.requireNonNull;

import io.colstore.memory.Kernels;
import io.colstore.memory.KeyBitmap;
import io.colstore.store.data.predicate.Condition;
import io.colstore.store.data.predicate.FieldStatistics;
import io.colstore.store.data.predicate.Predicate;
import io.colstore.store.data.predicate.Ranges;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.type.TypeWidening;
import io.colstore.store.data.type.Value;
import io.colstore.store.format.column.RowSource;
import io.colstore.store.format.column.SchemaEvolution;
import io.colstore.store.format.encoding.DictionaryValues;
import io.colstore.store.format.encoding.LongValues;
import io.colstore.store.format.encoding.ValueMatcher;
import io.colstore.store.format.index.ColumnIndex;
import io.colstore.store.format.index.SortKeyIndex;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Prepares predicates for one slice, choosing for each column between index, binary search and
 * scan.
 */
final class SelectorFactory {
  /**
   * Listing a row from an index costs about as much as testing this many codes with vector kernels.
   */
  private static final int SIMD_CODES_PER_POSTING = 64;

  /** The same for scalar kernels, and for columns that must be decoded. */
  private static final int SCALAR_CODES_PER_POSTING = 4;

  /** So few rows are listed whatever the size of the slice. */
  private static final int FEW_ROWS = 16;

  /** A binary search costs about as much as scanning this many rows. */
  private static final int ROWS_PER_SEARCH = 8192;

  /** So few keys of a join are tested as a predicate, on codes. */
  private static final int FEW_KEYS = 8;

  private final RowSource source;
  private final Slice slice;
  private final Map<Integer, Type> types;
  private final Kernels kernels;
  private final ScanCounts counts;
  private final Map<Integer, List<FieldStatistics>> zones = new HashMap<>();

  SelectorFactory(
      RowSource source, Slice slice, Map<Integer, Type> types, Kernels kernels, ScanCounts counts) {
    this.source = source;
    this.slice = slice;
    this.types = types;
    this.kernels = kernels;
    this.counts = counts;
  }

  Selector of(Predicate predicate) {
    return switch (predicate) {
      case Predicate.And and -> new AndSelector(and.parts().stream().map(this::of).toList());
      case Predicate.Or or -> new OrSelector(or.parts().stream().map(this::of).toList());
      case Predicate.Null(int field, boolean isNull) -> nullTest(field, isNull);
      case Predicate.Test(int field, Condition condition) -> test(field, condition);
    };
  }

  private Selector nullTest(int field, boolean isNull) {
    boolean absent = source.storedType(field) == null;
    LongValues nulls = absent ? null : source.nulls(field);
    if (nulls == null) {
      return of(absent == isNull ? Predicate.TRUE : Predicate.FALSE);
    }
    Ranges flag = Ranges.of(Type.Layout.LONG, List.of(new Value.OfLong(isNull ? 1 : 0)));
    return new ColumnSelector(
        zones(field), zone -> zone.matchNull(isNull), List.of(nulls.matcher(flag)));
  }

  private Selector test(int field, Condition condition) {
    Type stored = source.storedType(field);
    if (stored == null) {
      return of(Predicate.FALSE);
    }
    Type type = requireNonNull(types.get(field));
    if (condition instanceof Ranges ranges && TypeWidening.keepsForm(stored, type)) {
      ColumnIndex.Lookup lookup = lookUp(field, ranges);
      if (lookup != null) {
        return new IndexSelector(lookup, source.rows());
      }
    }
    List<ValueMatcher> matchers = notNull(field);
    matchers.add(SchemaEvolution.values(source.values(field), stored, type).matcher(condition));
    return new ColumnSelector(
        zones(field), zone -> zone.widened(stored, type).match(condition), matchers);
  }

  /** Tests a stored field against the keys of a join. */
  Selector of(RuntimeFilter filter) {
    int field = filter.field();
    KeyBitmap keys = filter.keys();
    Type stored = requireNonNull(source.storedType(field));
    Type type = requireNonNull(types.get(field));
    int listed = keys.members().length;
    if (listed > 0 && (listed <= FEW_KEYS || source.index(field) != null)) {
      List<Value.OfLong> members =
          Arrays.stream(keys.members()).mapToObj(Value.OfLong::new).toList();
      return test(field, Ranges.of(Type.Layout.LONG, members));
    }
    LongValues values = (LongValues) SchemaEvolution.values(source.values(field), stored, type);
    List<ValueMatcher> matchers = notNull(field);
    ValueMatcher inRange =
        values.matcher(
            Ranges.between(new Value.OfLong(keys.min()), new Value.OfLong(keys.max()).next()));
    if (!inRange.decodes() && !source.isSortedBy(field)) {
      matchers.add(inRange);
    }
    matchers.add(values.matcher(keys));
    Selector test =
        new ColumnSelector(
            zones(field), zone -> filter.match(zone.widened(stored, type)), matchers);
    return filter.strict() ? test : new AdaptiveSelector(test);
  }

  private List<ValueMatcher> notNull(int field) {
    List<ValueMatcher> matchers = new ArrayList<>();
    LongValues nulls = source.nulls(field);
    if (nulls != null) {
      matchers.add(nulls.matcher(Ranges.of(Type.Layout.LONG, List.of(new Value.OfLong(0)))));
    }
    return matchers;
  }

  private ColumnIndex.@Nullable Lookup lookUp(int field, Ranges ranges) {
    ColumnIndex index = source.index(field);
    if (index != null) {
      ColumnIndex.Lookup lookup = index.lookup(ranges);
      boolean simd = kernels.isSimd() && source.values(field) instanceof DictionaryValues;
      if (lookup.count()
          <= FEW_ROWS + slice.rows() / (simd ? SIMD_CODES_PER_POSTING : SCALAR_CODES_PER_POSTING)) {
        counts.indexLookups++;
        return lookup;
      }
    }
    if (source.isSortedBy(field) && ranges.size() <= 2 + slice.rows() / ROWS_PER_SEARCH) {
      return new SortKeyIndex(source.values(field), source.nulls(field), source.rows())
          .lookup(ranges);
    }
    return null;
  }

  List<FieldStatistics> zones(int field) {
    return zones.computeIfAbsent(field, source::zones);
  }
}
