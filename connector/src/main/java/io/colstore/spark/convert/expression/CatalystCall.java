package io.colstore.spark.convert.expression;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.colstore.engine.expression.Call;
import io.colstore.engine.expression.Expression;
import io.colstore.engine.expression.ScalarFunction;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.type.Value;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import org.apache.spark.sql.catalyst.expressions.BoundReference;
import org.apache.spark.sql.catalyst.expressions.EvalMode;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.unsafe.types.UTF8String;
import org.jspecify.annotations.Nullable;
import scala.Enumeration;
import scala.jdk.javaapi.CollectionConverters;

/** A node of Catalyst's whose children and type have been translated. */
record CatalystCall(
    org.apache.spark.sql.catalyst.expressions.Expression node,
    List<Expression> operands,
    Type type) {

  static Call.Mode mode(Enumeration.Value mode) {
    if (mode.equals(EvalMode.TRY())) {
      return Call.Mode.TRY;
    }
    return mode(mode.equals(EvalMode.ANSI()));
  }

  static Call.Mode mode(boolean raises) {
    return raises ? Call.Mode.ANSI : Call.Mode.LEGACY;
  }

  Expression first() {
    return operands.getFirst();
  }

  /** The text of an operand that is a string literal, else null. */
  @Nullable String text(int index) {
    return operands.get(index) instanceof Expression.Literal(Value.OfBytes(byte[] bytes), _)
        ? new String(bytes, UTF_8)
        : null;
  }

  /** A call over all operands that raises no error. */
  Call as(ScalarFunction function) {
    return as(function, Call.Mode.LEGACY);
  }

  Call as(ScalarFunction function, Call.Mode mode) {
    return as(function, mode, 0, operands.size());
  }

  /** A call over a stretch of the operands. The others must be constants. */
  Call as(ScalarFunction function, Call.Mode mode, int from, int to) {
    Serializable origin = mode == Call.Mode.ANSI ? origin(from, to) : null;
    return new Call(function, operands.subList(from, to), type, mode, origin);
  }

  /** The node over a row of operands. It keeps its place in the query's text, which errors show. */
  private Serializable origin(int from, int to) {
    var children = new ArrayList<>(CollectionConverters.asJava(node.children()));
    for (int i = 0; i < children.size(); i++) {
      DataType dataType = children.get(i).dataType();
      children.set(
          i,
          i >= from && i < to
              ? new BoundReference(i - from, dataType, true)
              : new Literal(UTF8String.fromString(text(i)), dataType));
    }
    return (Serializable) node.withNewChildren(CollectionConverters.asScala(children).toSeq());
  }
}
