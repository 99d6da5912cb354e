package io.colstore.spark.pushdown;

import io.colstore.engine.expression.Expression;
import io.colstore.engine.expression.FieldFunction;
import io.colstore.engine.logical.Relation;
import io.colstore.spark.convert.ScalaSeqs;
import io.colstore.store.data.type.Type;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.sql.catalyst.expressions.CollectionGenerator;
import org.apache.spark.sql.catalyst.plans.logical.Generate;
import org.jspecify.annotations.Nullable;

/** Translates {@code explode}, {@code posexplode} and {@code inline}. */
final class GeneratorTranslator {
  private GeneratorTranslator() {}

  /** Null for any other generator, or if the input is. */
  static @Nullable TranslatedRelation of(Generate node, @Nullable TranslatedRelation input) {
    if (input == null || !(node.generator() instanceof CollectionGenerator generator)) {
      return null;
    }
    Expression items =
        input.translate(
            ((org.apache.spark.sql.catalyst.expressions.Expression) generator).children().head());
    if (items == null || !(items.type() instanceof Type.Repeated type)) {
      return null;
    }
    Relation unnest = new Relation.Unnest(input.relation(), items, node.outer());
    List<Type> types = unnest.types();
    List<Expression> columns = new ArrayList<>();
    for (int i = 0; i < types.size() - (generator.position() ? 1 : 2); i++) {
      columns.add(new Expression.Column(i, types.get(i)));
    }
    Expression element = new Expression.Column(types.size() - 1, types.getLast());
    if (type.map() || generator.inline()) {
      IntStream.range(0, element.type().children().size())
          .forEach(field -> columns.add(FieldFunction.of(element, field)));
    } else {
      columns.add(element);
    }
    return input.adding(
        new Relation.Project(unnest, columns), ScalaSeqs.list(node.generatorOutput()));
  }
}
