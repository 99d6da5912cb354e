package io.colstore.store.data.predicate;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Which rows to keep. It has two truth values and no NOT; {@link SqlFilter} brings SQL's
 * three-valued logic into this form. Fields are named by id, and lie in no array or map.
 */
// The constants are records that touch nothing of this interface while they are made.
@SuppressWarnings("ClassInitializationDeadlock")
public sealed interface Predicate extends Serializable {
  Predicate TRUE = new And(List.of());
  Predicate FALSE = new Or(List.of());

  /** The most levels of AND and OR that a caller may nest, since they are walked by recursion. */
  int MAX_DEPTH = 100;

  /** The most values that a caller may compare with, since they travel with every task. */
  int MAX_VALUES = 1_000_000;

  /** The field is not NULL and meets the condition. */
  record Test(int field, Condition condition) implements Predicate {}

  /** The field is NULL, or with {@code isNull} false, is not. */
  record Null(int field, boolean isNull) implements Predicate {}

  /** All parts hold. */
  record And(List<Predicate> parts) implements Predicate {}

  /** Some part holds. */
  record Or(List<Predicate> parts) implements Predicate {}

  /** A flat conjunction, with the ranges of each field intersected. */
  static Predicate and(List<Predicate> parts) {
    List<Predicate> flat =
        joinRanges(
            parts.stream()
                .flatMap(part -> part instanceof And and ? and.parts.stream() : Stream.of(part)),
            true);
    Set<Integer> tested = new HashSet<>();
    for (Predicate part : flat) {
      if (part instanceof Test test) {
        tested.add(test.field);
      }
    }
    List<Predicate> needed =
        flat.stream()
            .filter(
                part ->
                    !(part instanceof Null(int field, boolean isNull)
                        && !isNull
                        && tested.contains(field)))
            .toList();
    return needed.contains(FALSE)
        ? FALSE
        : needed.size() == 1 ? needed.getFirst() : new And(needed);
  }

  /** A flat disjunction, with the ranges of each field united. */
  static Predicate or(List<Predicate> parts) {
    List<Predicate> flat =
        joinRanges(
            parts.stream()
                .flatMap(part -> part instanceof Or or ? or.parts.stream() : Stream.of(part)),
            false);
    return flat.contains(TRUE) ? TRUE : flat.size() == 1 ? flat.getFirst() : new Or(flat);
  }

  private static List<Predicate> joinRanges(Stream<Predicate> parts, boolean intersect) {
    Map<Integer, List<Ranges>> byField = new LinkedHashMap<>();
    List<Predicate> joined = new ArrayList<>();
    parts.forEach(
        part -> {
          if (part instanceof Test(int field, Ranges ranges)) {
            byField.computeIfAbsent(field, _ -> new ArrayList<>()).add(ranges);
          } else {
            joined.add(part);
          }
        });
    byField.forEach(
        (field, sets) ->
            joined.add(
                new Test(
                    field,
                    sets.size() == 1
                        ? sets.getFirst()
                        : Ranges.overlap(sets, intersect ? sets.size() : 1))));
    return List.copyOf(joined);
  }

  /**
   * What is left to test in rows with these statistics: {@link #TRUE} if all match, {@link #FALSE}
   * if none does. The function returns null for a field that it knows nothing of.
   */
  default Predicate given(IntFunction<@Nullable FieldStatistics> statistics) {
    return switch (this) {
      case Test test ->
          orDecided(statistics.apply(test.field), known -> known.match(test.condition));
      case Null test ->
          orDecided(statistics.apply(test.field), known -> known.matchNull(test.isNull));
      case And and -> and(and.parts.stream().map(part -> part.given(statistics)).toList());
      case Or or -> or(or.parts.stream().map(part -> part.given(statistics)).toList());
    };
  }

  private Predicate orDecided(
      @Nullable FieldStatistics statistics, Function<FieldStatistics, Match> match) {
    return switch (statistics == null ? Match.SOME : match.apply(statistics)) {
      case NONE -> FALSE;
      case ALL -> TRUE;
      case SOME -> this;
    };
  }

  /** The predicates that must all hold. */
  default List<Predicate> conjuncts() {
    return this instanceof And and ? and.parts : List.of(this);
  }

  /** The ids of the fields that it tests, with repeats. */
  default IntStream fields() {
    return switch (this) {
      case Test test -> IntStream.of(test.field);
      case Null test -> IntStream.of(test.field);
      case And and -> and.parts.stream().flatMapToInt(Predicate::fields);
      case Or or -> or.parts.stream().flatMapToInt(Predicate::fields);
    };
  }
}
