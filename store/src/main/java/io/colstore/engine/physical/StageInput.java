package io.colstore.engine.physical;

import io.colstore.store.data.predicate.FieldStatistics;
import io.colstore.store.data.predicate.Ranges;
import io.colstore.store.data.type.Field;
import io.colstore.store.data.type.Value;
import io.colstore.store.io.Storage;
import io.colstore.store.read.scan.Slice;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Where a stage's rows come from. */
public sealed interface StageInput extends Serializable {
  /**
   * A table.
   *
   * @param columns the field that each slot reads
   * @param fields by id, those and the fields that predicates test
   * @param rangeField the first field of the sort key, if the stage has cuts
   * @param lead the first key of the top-N that ends the stage, if it is one of the columns
   * @param wholeParts how many of the first parts are one morsel each, whatever their size
   */
  record Scan(
      String name,
      Storage storage,
      List<Part> parts,
      Map<Integer, Field> columns,
      Map<Integer, Field> fields,
      List<RuntimeFilterSpec> runtimeFilters,
      int rangeField,
      Step.@Nullable Order lead,
      int wholeParts)
      implements StageInput {
    public Scan with(List<Part> some, List<RuntimeFilterSpec> filters) {
      return new Scan(name, storage, some, columns, fields, filters, rangeField, lead, wholeParts);
    }

    /**
     * For each range between some cuts, the indexes of the parts that may have keys in it. There is
     * a cut for each segment, so looking at every part for each would be quadratic.
     */
    public List<List<Integer>> partsByRange(List<Long> cutList) {
      long[] cuts = cutList.stream().mapToLong(Long::longValue).toArray();
      List<List<Integer>> ranges =
          Stream.<List<Integer>>generate(ArrayList::new).limit(cuts.length + 1L).toList();
      for (int part = 0; part < parts.size(); part++) {
        FieldStatistics keys = parts.get(part).statistics().get(rangeField);
        boolean onlyNulls = keys != null && keys.nulls() == keys.rows();
        int first =
            keys != null && keys.min() instanceof Value.OfLong(long min)
                ? Ranges.rank(cuts, min)
                : 0;
        int last =
            keys != null && keys.max() instanceof Value.OfLong(long max)
                ? Ranges.rank(cuts, max)
                : onlyNulls ? 0 : cuts.length;
        // NULLs belong to the first range.
        if (keys != null && keys.nulls() > 0 && first > 0) {
          ranges.getFirst().add(part);
        }
        for (int range = first; range <= last; range++) {
          ranges.get(range).add(part);
        }
      }
      return ranges;
    }
  }

  /** A slice, with the statistics by field that can rule it out while the query runs. */
  record Part(Slice slice, Map<Integer, FieldStatistics> statistics) implements Serializable {}

  /**
   * Only rows are wanted whose field holds a value that a column of another stage has.
   *
   * @param strict as in {@link io.colstore.store.read.scan.RuntimeFilter}
   * @param weakAbove it is expected to remove little if the other stage has more rows than this
   */
  record RuntimeFilterSpec(int field, int stage, int column, boolean strict, double weakAbove)
      implements Serializable {
    /** Strings filter a scan only if there are no more than this. */
    public static final int MAX_STRINGS = 256;
  }

  /**
   * The result of another stage. Each of its partitions is a morsel.
   *
   * @param slots one for each of its columns
   * @param finer how a morsel is divided that turns out too large, with any count
   */
  record Materialized(int stage, List<Integer> slots, Partitioning finer) implements StageInput {}

  /** One of the program's inputs, with a slot for each of its columns. */
  record Given(String name, int index, boolean inTasks, List<Integer> slots)
      implements StageInput {}

  /**
   * The morsels of some stages, one stage after the other. Those stages run inside this one, and
   * their rows are not held.
   *
   * @param slots one for each output of a branch
   */
  record Union(List<Integer> branches, List<Integer> slots) implements StageInput {}
}
