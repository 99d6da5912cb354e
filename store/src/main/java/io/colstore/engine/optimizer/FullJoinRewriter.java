package io.colstore.engine.optimizer;

import io.colstore.engine.expression.Expression;
import io.colstore.engine.logical.Relation;
import io.colstore.store.data.type.Type;
import java.util.ArrayList;
import java.util.List;

/**
 * Expresses a full outer join by joins that need no record of which build rows were matched, which
 * tasks on several machines could not share.
 *
 * <pre>{@code
 * left outer join of l with r ------------+
 *                                         +--> union
 * anti join of r with l -> NULLs for l ---+
 * }</pre>
 */
final class FullJoinRewriter {
  private FullJoinRewriter() {}

  static Relation rewrite(Relation.Join join) {
    List<Type> left = join.left().types();
    List<Type> right = join.right().types();
    Expression residual = join.residual();
    Relation unmatched =
        new Relation.Join(
            Relation.Join.Kind.ANTI,
            join.right(),
            join.left(),
            join.keys().stream()
                .map(
                    key ->
                        new Relation.Join.Key(
                            /* left= */ key.right(), /* right= */ key.left(), key.nullSafe()))
                .toList(),
            residual == null
                ? null
                : residual.remap(i -> i < left.size() ? right.size() + i : i - left.size()));
    List<Expression> padded = new ArrayList<>();
    left.forEach(type -> padded.add(new Expression.Literal(null, type)));
    padded.addAll(ExpressionRewrites.columns(right, 0, right.size()));
    return new Relation.Union(
        List.of(
            new Relation.Join(
                Relation.Join.Kind.LEFT_OUTER, join.left(), join.right(), join.keys(), residual),
            new Relation.Project(unmatched, padded)));
  }
}
