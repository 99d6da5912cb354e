package io.colstore.spark.convert.filter;

import static io.colstore.store.data.predicate.Predicate.MAX_DEPTH;
import static io.colstore.store.data.predicate.Predicate.MAX_VALUES;

import io.colstore.spark.convert.type.LiteralConverter;
import io.colstore.spark.shim.V2Expressions;
import io.colstore.store.data.predicate.SqlFilter;
import io.colstore.store.data.type.Field;
import io.colstore.store.data.type.Schema;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.type.Value;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import org.apache.spark.sql.connector.expressions.Expression;
import org.apache.spark.sql.connector.expressions.Literal;
import org.apache.spark.sql.connector.expressions.NamedReference;
import org.apache.spark.sql.connector.expressions.filter.Predicate;
import org.apache.spark.sql.types.DataTypes;
import org.jspecify.annotations.Nullable;

/** Translates the predicates that the store evaluates exactly as Spark does, and no others. */
public final class FilterTranslator {
  /** Spark hands over a chain of AND or OR as nested pairs, and prints it by recursion. */
  private static final int MAX_NESTING = 500;

  /** How deep an expression lies: in operators, and in the levels that the store's form has. */
  private record Depth(int operators, int levels) {
    Depth below(int moreLevels) {
      return new Depth(operators + 1, levels + moreLevels);
    }

    boolean isPastLimit() {
      return operators > MAX_NESTING || levels > MAX_DEPTH;
    }
  }

  /** Testing rows against more values than this costs about what the join above would. */
  private static final int MAX_RUNTIME_VALUES = 4096;

  private final Schema schema;

  public FilterTranslator(Schema schema) {
    this.schema = schema;
  }

  /** The filter for the whole predicate, or null if any part of it has none. */
  public @Nullable SqlFilter translate(Predicate predicate) {
    return translate(predicate, new Depth(0, 0));
  }

  /** What keeps at least the rows that a runtime filter keeps, and is cheap to test. */
  public io.colstore.store.data.predicate.Predicate atLeast(Predicate predicate) {
    Expression[] operands = predicate.children();
    SqlFilter filter;
    if (predicate.name().equals("IN") && operands.length == 1) {
      filter = SqlFilter.FALSE;
    } else if (predicate.name().equals("IN") && operands.length > MAX_RUNTIME_VALUES) {
      filter = span(operands);
    } else {
      filter = translate(predicate);
    }
    return (filter == null ? SqlFilter.TRUE : filter).whenTrue();
  }

  /** From the least to the greatest member of an IN list. */
  private @Nullable SqlFilter span(Expression[] operands) {
    Field field = field(operands[0]);
    List<Value.@Nullable Scalar> members = field == null ? null : members(field, operands);
    if (field == null || members == null) {
      return null;
    }
    members.removeIf(Objects::isNull);
    return members.isEmpty()
        ? SqlFilter.FALSE
        : SqlFilter.and(
            List.of(
                SqlFilter.less(field, Collections.min(members)).not(),
                SqlFilter.lessOrEqual(field, Collections.max(members))));
  }

  private @Nullable SqlFilter translate(Expression expression, Depth depth) {
    if (expression instanceof Literal<?> literal) {
      Object value = literal.value();
      return value == null ? SqlFilter.NULL : value.equals(true) ? SqlFilter.TRUE : SqlFilter.FALSE;
    }
    if (expression instanceof NamedReference) {
      return compare("=", expression, V2Expressions.literal(true, DataTypes.BooleanType));
    }
    if (!(expression instanceof Predicate predicate) || depth.isPastLimit()) {
      return null;
    }
    Expression[] operands = predicate.children();
    return switch (predicate.name()) {
      case "AND", "OR" -> junction(predicate, depth);
      case "NOT" -> not(translate(operands[0], depth.below(0)));
      case "BOOLEAN_EXPRESSION" -> translate(operands[0], depth.below(0));
      case "IS_NULL" -> isNull(operands[0]);
      case "IS_NOT_NULL" -> not(isNull(operands[0]));
      case "IN" -> in(operands);
      default -> operands.length == 2 ? compare(predicate.name(), operands[0], operands[1]) : null;
    };
  }

  /** Joins a chain of one operator in one step: pair by pair would take quadratic time. */
  private @Nullable SqlFilter junction(Predicate chain, Depth depth) {
    List<SqlFilter> parts = new ArrayList<>();
    if (!collect(chain, chain.name(), depth.below(1), parts)) {
      return null;
    }
    return chain.name().equals("AND") ? SqlFilter.and(parts) : SqlFilter.or(parts);
  }

  private boolean collect(Expression operand, String operator, Depth depth, List<SqlFilter> parts) {
    if (operand instanceof Predicate link && link.name().equals(operator)) {
      return !depth.isPastLimit()
          && collect(link.children()[0], operator, depth.below(0), parts)
          && collect(link.children()[1], operator, depth.below(0), parts);
    }
    SqlFilter part = translate(operand, depth);
    return part != null && parts.add(part);
  }

  private @Nullable SqlFilter isNull(Expression operand) {
    Field field = field(operand);
    return field == null ? null : SqlFilter.isNull(field);
  }

  /** An empty list stays with Spark, where a setting decides its answer for NULL. */
  private @Nullable SqlFilter in(Expression[] operands) {
    Field field = field(operands[0]);
    if (field == null || operands.length == 1 || operands.length - 1 > MAX_VALUES) {
      return null;
    }
    List<Value.@Nullable Scalar> members = members(field, operands);
    return members == null ? null : SqlFilter.in(field, members);
  }

  private static @Nullable List<Value.@Nullable Scalar> members(
      Field field, Expression[] operands) {
    List<Value.@Nullable Scalar> members = new ArrayList<>(operands.length);
    for (int i = 1; i < operands.length; i++) {
      if (!(operands[i] instanceof Literal<?> member)
          || !LiteralConverter.isComparable(field, member.dataType())) {
        return null;
      }
      members.add(LiteralConverter.toStore(field.type(), member.value()));
    }
    return members;
  }

  private @Nullable SqlFilter compare(String operator, Expression left, Expression right) {
    if (left instanceof Literal<?> && right instanceof NamedReference) {
      String mirrored = mirrored(operator);
      return mirrored == null ? null : compare(mirrored, right, left);
    }
    Field field = field(left);
    if (field == null
        || !(right instanceof Literal<?> literal)
        || !LiteralConverter.isComparable(field, literal.dataType())) {
      return null;
    }
    Value.Scalar value = LiteralConverter.toStore(field.type(), literal.value());
    return switch (operator) {
      case "=" -> SqlFilter.equal(field, value);
      case "<>" -> SqlFilter.equal(field, value).not();
      case "<=>" -> SqlFilter.nullSafeEqual(field, value);
      case "<" -> SqlFilter.less(field, value);
      case "<=" -> SqlFilter.lessOrEqual(field, value);
      case ">" -> SqlFilter.lessOrEqual(field, value).not();
      case ">=" -> SqlFilter.less(field, value).not();
      default -> value instanceof Value.OfBytes text ? search(operator, field, text) : null;
    };
  }

  private static @Nullable SqlFilter search(String operator, Field field, Value.OfBytes text) {
    return switch (operator) {
      case "STARTS_WITH" -> SqlFilter.startsWith(field, text);
      case "ENDS_WITH" -> SqlFilter.endsWith(field, text);
      case "CONTAINS" -> SqlFilter.contains(field, text);
      default -> null;
    };
  }

  private static @Nullable String mirrored(String operator) {
    return switch (operator) {
      case "=", "<>", "<=>" -> operator;
      case "<" -> ">";
      case "<=" -> ">=";
      case ">" -> "<";
      case ">=" -> "<=";
      default -> null;
    };
  }

  /** The column, or field of nested structs, that an expression is; or null. */
  private @Nullable Field field(Expression expression) {
    if (!(expression instanceof NamedReference reference)) {
      return null;
    }
    String[] names = reference.fieldNames();
    Field field = schema.find(names[0]);
    for (int i = 1; field != null && i < names.length; i++) {
      field =
          field.type() instanceof Type.Struct struct
              ? Schema.find(struct.children(), names[i])
              : null;
    }
    return field;
  }

  private static @Nullable SqlFilter not(@Nullable SqlFilter filter) {
    return filter == null ? null : filter.not();
  }
}
