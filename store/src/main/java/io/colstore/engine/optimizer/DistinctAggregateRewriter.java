package io.colstore.engine.optimizer;

import static java.util.Objects.requireNonNull;

import io.colstore.engine.expression.Expression;
import io.colstore.engine.logical.Measure;
import io.colstore.engine.logical.Relation;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Expresses DISTINCT measures by plain ones. Those of each argument become an aggregate over the
 * distinct pairs of keys and argument, and these aggregates are joined on the keys. They each read
 * the input, and {@link CommonSubplans} sees to it that they get the same rows.
 *
 * <pre>{@code
 * SELECT k, count(DISTINCT a), sum(b) FROM t GROUP BY k
 *
 * t -> group by k, a -> group by k: count(a) --+
 *                                              +--> join on k, where NULL equals NULL
 * t -> group by k: sum(b) ---------------------+
 * }</pre>
 */
final class DistinctAggregateRewriter {
  private DistinctAggregateRewriter() {}

  static boolean needsRewrite(Relation.Aggregate aggregate) {
    return aggregate.measures().stream().anyMatch(DistinctAggregateRewriter::needsRewrite);
  }

  private static boolean needsRewrite(Measure measure) {
    return measure.distinct()
        && measure.kind() != Measure.Kind.MIN
        && measure.kind() != Measure.Kind.MAX;
  }

  static Relation rewrite(Relation.Aggregate aggregate) {
    Map<List<Expression>, List<Integer>> byArgument = new LinkedHashMap<>();
    List<Measure> measures = aggregate.measures();
    for (int i = 0; i < measures.size(); i++) {
      byArgument.computeIfAbsent(distinctOf(measures.get(i)), _ -> new ArrayList<>()).add(i);
    }
    int keys = aggregate.keys().size();
    List<Expression> keyColumns = ExpressionRewrites.columns(aggregate.types(), 0, keys);
    Expression[] results = new Expression[measures.size()];
    Relation all = null;
    for (Map.Entry<List<Expression>, List<Integer>> entry : byArgument.entrySet()) {
      List<Measure> own = entry.getValue().stream().map(measures::get).toList();
      int at = (all == null ? 0 : all.types().size()) + keys;
      for (int measure : entry.getValue()) {
        results[measure] = new Expression.Column(at++, measures.get(measure).type());
      }
      Relation part =
          entry.getKey().isEmpty()
              ? new Relation.Aggregate(aggregate.input(), aggregate.keys(), own)
              : overDistinct(aggregate, entry.getKey(), own, keyColumns);
      List<Relation.Join.Key> on =
          keyColumns.stream().map(key -> new Relation.Join.Key(key, key, true)).toList();
      all = all == null ? part : new Relation.Join(Relation.Join.Kind.INNER, all, part, on, null);
    }
    return new Relation.Project(
        requireNonNull(all), Stream.concat(keyColumns.stream(), Arrays.stream(results)).toList());
  }

  /** The values whose repeats a measure ignores; none unless it is DISTINCT. */
  private static List<Expression> distinctOf(Measure measure) {
    Expression filter = measure.filter();
    return (needsRewrite(measure) ? measure.arguments() : List.<Expression>of())
        .stream()
            .map(argument -> filter == null ? argument : ExpressionRewrites.when(filter, argument))
            .toList();
  }

  private static Relation overDistinct(
      Relation.Aggregate aggregate,
      List<Expression> arguments,
      List<Measure> own,
      List<Expression> keys) {
    Relation pairs =
        new Relation.Aggregate(
            aggregate.input(),
            Stream.concat(aggregate.keys().stream(), arguments.stream()).toList(),
            List.of());
    List<Expression> values =
        ExpressionRewrites.columns(pairs.types(), keys.size(), keys.size() + arguments.size());
    return new Relation.Aggregate(
        pairs, keys, own.stream().map(each -> each.with(values, false, null)).toList());
  }
}
