package io.colstore.spark.pushdown;

import io.colstore.engine.logical.Relation;
import io.colstore.engine.logical.Relation.Join.Kind;
import io.colstore.spark.convert.ScalaSeqs;
import io.colstore.store.data.type.Type;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.apache.spark.sql.catalyst.expressions.And;
import org.apache.spark.sql.catalyst.expressions.EqualNullSafe;
import org.apache.spark.sql.catalyst.expressions.EqualTo;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.IsNull;
import org.apache.spark.sql.catalyst.expressions.Or;
import org.apache.spark.sql.catalyst.plans.Cross$;
import org.apache.spark.sql.catalyst.plans.ExistenceJoin;
import org.apache.spark.sql.catalyst.plans.FullOuter$;
import org.apache.spark.sql.catalyst.plans.Inner$;
import org.apache.spark.sql.catalyst.plans.LeftAnti$;
import org.apache.spark.sql.catalyst.plans.LeftOuter$;
import org.apache.spark.sql.catalyst.plans.LeftSemi$;
import org.apache.spark.sql.catalyst.plans.RightOuter$;
import org.apache.spark.sql.catalyst.plans.logical.Join;
import org.jspecify.annotations.Nullable;

/** Translates joins. */
final class JoinTranslator {
  private JoinTranslator() {}

  /** The join of two translated sides, or null. */
  static @Nullable TranslatedRelation of(
      Join join, TranslatedRelation left, TranslatedRelation right, PlanTranslator translator) {
    List<Expression> conjuncts =
        join.condition().isEmpty() ? List.of() : conjuncts(join.condition().get());
    boolean swap = join.joinType() instanceof RightOuter$;
    Kind kind =
        switch (join.joinType()) {
          case Inner$ _, Cross$ _ -> Kind.INNER;
          case LeftOuter$ _, RightOuter$ _ -> Kind.LEFT_OUTER;
          case FullOuter$ _ -> Kind.FULL_OUTER;
          case LeftSemi$ _ -> Kind.SEMI;
          case LeftAnti$ _ -> Kind.ANTI;
          case ExistenceJoin _ -> Kind.EXISTENCE;
          default -> null;
        };
    TranslatedRelation first = SubqueryTranslator.join(swap ? right : left, conjuncts, translator);
    TranslatedRelation second = swap ? left : right;
    if (kind == null || first == null) {
      return null;
    }
    Relation.Join pairs = relation(kind, first, second, conjuncts);
    Relation joined =
        pairs != null && MergeTranslator.keepsMatchesTogether(join)
            ? MergeTranslator.together(pairs)
            : pairs;
    if (joined == null) {
      return null;
    }
    if (join.joinType() instanceof ExistenceJoin existence) {
      var flag = new io.colstore.engine.expression.Expression.Column(0, Type.Primitive.BOOLEAN);
      TranslatedRelation.Name name = new TranslatedRelation.Name(existence.exists().exprId());
      return first.with(
          joined,
          TranslatedRelation.of(new Relation.Project(joined, List.of(flag)), List.of(name)));
    }
    return switch (kind) {
      case INNER -> first.with(joined, second);
      case LEFT_OUTER -> first.with(joined, second.padded());
      case FULL_OUTER -> first.padded().with(joined, second.padded());
      default -> first.with(joined);
    };
  }

  private static Relation.@Nullable Join relation(
      Kind kind, TranslatedRelation left, TranslatedRelation right, List<Expression> conjuncts) {
    Relation.Join.Key notIn = kind == Kind.ANTI ? notIn(conjuncts, left, right) : null;
    if (notIn != null) {
      return new Relation.Join(
          Kind.NULL_AWARE_ANTI, left.relation(), right.relation(), List.of(notIn), null);
    }
    List<Relation.Join.Key> keys = new ArrayList<>();
    Expression rest = null;
    for (Expression conjunct : conjuncts) {
      Relation.Join.Key key = key(conjunct, left, right);
      if (key != null) {
        keys.add(key);
      } else {
        rest = rest == null ? conjunct : new And(rest, conjunct);
      }
    }
    var residual = rest == null ? null : left.with(left.relation(), right).translate(rest);
    return rest != null && residual == null
        ? null
        : new Relation.Join(kind, left.relation(), right.relation(), keys, residual);
  }

  /** Spark writes {@code a NOT IN (b)} as an anti join on {@code a = b OR (a = b) IS NULL}. */
  private static Relation.Join.@Nullable Key notIn(
      List<Expression> conjuncts, TranslatedRelation left, TranslatedRelation right) {
    return conjuncts.size() == 1
            && conjuncts.getFirst() instanceof Or or
            && or.left() instanceof EqualTo equal
            && or.right() instanceof IsNull unknown
            && unknown.child().semanticEquals(equal)
        ? key(equal, left, right)
        : null;
  }

  private static Relation.Join.@Nullable Key key(
      Expression conjunct, TranslatedRelation left, TranslatedRelation right) {
    if (!(conjunct instanceof EqualTo || conjunct instanceof EqualNullSafe)) {
      return null;
    }
    List<Expression> sides = ScalaSeqs.list(conjunct.children());
    for (List<Expression> order : List.of(sides, sides.reversed())) {
      var first = left.translateKey(order.getFirst());
      var second = first == null ? null : right.translateKey(order.getLast());
      if (first != null
          && second != null
          && !first.columns().isEmpty()
          && !second.columns().isEmpty()
          && first.type().equals(second.type())) {
        return new Relation.Join.Key(first, second, conjunct instanceof EqualNullSafe);
      }
    }
    return null;
  }

  static List<Expression> conjuncts(Expression condition) {
    List<Expression> parts = new ArrayList<>();
    Deque<Expression> pending = new ArrayDeque<>(List.of(condition));
    while (!pending.isEmpty()) {
      Expression next = pending.pop();
      if (next instanceof And and) {
        pending.push(and.right());
        pending.push(and.left());
      } else {
        parts.add(next);
      }
    }
    return parts;
  }
}
