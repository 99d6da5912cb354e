package io.colstore.spark.pushdown;

import io.colstore.engine.expression.Expression;
import io.colstore.engine.logical.Measure;
import io.colstore.engine.logical.Relation;
import io.colstore.spark.convert.ScalaSeqs;
import io.colstore.spark.convert.expression.ExpressionTranslator;
import io.colstore.spark.convert.expression.MeasureTranslator;
import io.colstore.store.data.type.Type;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.Descending$;
import org.apache.spark.sql.catalyst.expressions.ExprId;
import org.apache.spark.sql.catalyst.expressions.GetStructField;
import org.apache.spark.sql.catalyst.expressions.KnownFloatingPointNormalized;
import org.apache.spark.sql.catalyst.expressions.NullsFirst$;
import org.apache.spark.sql.catalyst.expressions.ScalarSubquery;
import org.apache.spark.sql.catalyst.expressions.SortOrder;
import org.apache.spark.sql.catalyst.expressions.aggregate.AggregateExpression;
import org.apache.spark.sql.catalyst.optimizer.NormalizeNaNAndZero;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.jspecify.annotations.Nullable;

/**
 * A relation, and what each of its columns stands for in Spark's plan. It may have columns that its
 * node has not, and lack those that the store cannot hold; only their use is declined.
 */
final class TranslatedRelation {
  /** An attribute or a scalar subquery, or a field of nested structs in one. */
  record Name(ExprId root, boolean isSubquery, List<Integer> path) {
    Name(ExprId attribute) {
      this(attribute, false, List.of());
    }

    Name field(int ordinal) {
      return new Name(root, isSubquery, Stream.concat(path.stream(), Stream.of(ordinal)).toList());
    }

    static @Nullable Name of(org.apache.spark.sql.catalyst.expressions.Expression expression) {
      return switch (expression) {
        case Attribute attribute -> new Name(attribute.exprId());
        case ScalarSubquery subquery -> new Name(subquery.exprId(), true, List.of());
        case GetStructField field -> {
          Name struct = of(field.child());
          yield struct == null ? null : struct.field(field.ordinal());
        }
        default -> null;
      };
    }
  }

  private final Relation relation;
  private final Map<Name, Expression.Column> columns;
  private final int width;

  private TranslatedRelation(Relation relation, Map<Name, Expression.Column> columns, int width) {
    this.relation = relation;
    this.columns = columns;
    this.width = width;
  }

  /** With one name for each column. */
  static TranslatedRelation of(Relation relation, List<Name> names) {
    List<Type> types = relation.types();
    Map<Name, Expression.Column> columns = new HashMap<>();
    for (int i = 0; i < names.size(); i++) {
      columns.put(names.get(i), new Expression.Column(i, types.get(i)));
    }
    return new TranslatedRelation(relation, columns, types.size());
  }

  /** With one column for each of a node's. */
  static TranslatedRelation of(Relation relation, LogicalPlan node) {
    return of(
        relation,
        ScalaSeqs.list(node.output()).stream().map(column -> new Name(column.exprId())).toList());
  }

  Relation relation() {
    return relation;
  }

  /** Another relation with the same columns. */
  TranslatedRelation with(Relation same) {
    return new TranslatedRelation(same, columns, width);
  }

  /** A relation with these columns, followed by those of another part. */
  TranslatedRelation with(Relation joined, TranslatedRelation right) {
    Map<Name, Expression.Column> both = new HashMap<>(columns);
    right.columns.forEach(
        (name, column) ->
            both.put(name, new Expression.Column(width + column.index(), column.type())));
    return new TranslatedRelation(joined, both, width + right.width);
  }

  /**
   * This part as the side of an outer join that is padded with NULLs. Its attributes become NULL
   * there, but a subquery keeps its value, so no column stands for one any more.
   */
  TranslatedRelation padded() {
    Map<Name, Expression.Column> attributes = new HashMap<>(columns);
    attributes.keySet().removeIf(Name::isSubquery);
    return new TranslatedRelation(relation, attributes, width);
  }

  boolean has(Name name) {
    return columns.containsKey(name);
  }

  /** An expression over these columns, or null. */
  @Nullable Expression translate(org.apache.spark.sql.catalyst.expressions.Expression expression) {
    return ExpressionTranslator.translate(expression, this::column);
  }

  /** All of the expressions, or null. */
  @Nullable List<Expression> translate(List<?> expressions) {
    List<Expression> translated = new ArrayList<>();
    for (Object expression : expressions) {
      Expression one = translate((org.apache.spark.sql.catalyst.expressions.Expression) expression);
      if (one == null) {
        return null;
      }
      translated.add(one);
    }
    return translated;
  }

  @Nullable Measure translateMeasure(AggregateExpression call) {
    return MeasureTranslator.translate(call, this::column);
  }

  /** The keys of an order, or null. */
  @Nullable List<Relation.Sort.Order> translateOrder(List<SortOrder> order) {
    List<Relation.Sort.Order> keys = new ArrayList<>();
    for (SortOrder by : order) {
      Expression key = translateKey(by.child());
      if (key == null) {
        return null;
      }
      keys.add(
          new Relation.Sort.Order(
              key,
              by.direction() instanceof Descending$,
              by.nullOrdering() instanceof NullsFirst$));
    }
    return keys;
  }

  /** Another relation, with these columns and then one for each attribute. */
  TranslatedRelation adding(Relation wider, List<Attribute> attributes) {
    Map<Name, Expression.Column> all = new HashMap<>(columns);
    List<Type> types = wider.types();
    for (int i = width; i < types.size(); i++) {
      all.put(new Name(attributes.get(i - width).exprId()), new Expression.Column(i, types.get(i)));
    }
    return new TranslatedRelation(wider, all, types.size());
  }

  /** These columns, and then a value under the name of an attribute. */
  TranslatedRelation adding(Expression value, Attribute name) {
    List<Type> types = relation.types();
    List<Expression> all = new ArrayList<>();
    types.forEach(type -> all.add(new Expression.Column(all.size(), type)));
    all.add(value);
    return adding(new Relation.Project(relation, all), List.of(name));
  }

  /** A value that is compared, or null. The store equates NaNs and zeros itself. */
  @Nullable Expression translateKey(org.apache.spark.sql.catalyst.expressions.Expression key) {
    if (ExpressionTranslator.type(key.dataType()) == null) {
      return null;
    }
    return key instanceof KnownFloatingPointNormalized known
            && known.child() instanceof NormalizeNaNAndZero normalized
        ? translate(normalized.child())
        : translate(key);
  }

  /** Exactly these columns, or null. */
  @Nullable Relation select(List<?> expressions) {
    List<Expression> selected = translate(expressions);
    if (selected == null) {
      return null;
    }
    boolean same = selected.size() == width;
    for (int i = 0; same && i < width; i++) {
      same = selected.get(i) instanceof Expression.Column column && column.index() == i;
    }
    return same ? relation : new Relation.Project(relation, selected);
  }

  private @Nullable Expression column(org.apache.spark.sql.catalyst.expressions.Expression node) {
    Name name = Name.of(node);
    return name == null ? null : columns.get(name);
  }
}
