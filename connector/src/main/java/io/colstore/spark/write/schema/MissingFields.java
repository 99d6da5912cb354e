package io.colstore.spark.write.schema;

import io.colstore.spark.shim.ScalaCalls;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.spark.sql.catalyst.expressions.Alias;
import org.apache.spark.sql.catalyst.expressions.Alias$;
import org.apache.spark.sql.catalyst.expressions.ArrayTransform;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.GetStructField;
import org.apache.spark.sql.catalyst.expressions.LambdaFunction;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.expressions.NamedExpression;
import org.apache.spark.sql.catalyst.expressions.NamedLambdaVariable;
import org.apache.spark.sql.catalyst.expressions.StructFieldsOperation;
import org.apache.spark.sql.catalyst.expressions.TransformValues;
import org.apache.spark.sql.catalyst.expressions.UpdateFields;
import org.apache.spark.sql.catalyst.expressions.WithField;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.Project;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.MapType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import scala.Option;
import scala.jdk.javaapi.CollectionConverters;

/**
 * Adds the nullable struct fields that a query lacks, as NULL. Spark does that for the columns of a
 * write by name, but not for what is inside them.
 */
public final class MissingFields {
  private MissingFields() {}

  /** The query itself if nothing is missing. */
  public static LogicalPlan fill(LogicalPlan query, StructType table) {
    Map<String, StructField> wanted = FieldNames.index(table);
    List<NamedExpression> columns = new ArrayList<>();
    boolean changed = false;
    for (Attribute column : CollectionConverters.asJava(query.output())) {
      StructField target = wanted.get(column.name());
      Expression filled =
          target == null ? null : fill(column, column.dataType(), target.dataType());
      changed |= filled != null;
      columns.add(filled == null ? column : named(filled, column.name()));
    }
    return changed ? new Project(CollectionConverters.asScala(columns).toList(), query) : query;
  }

  /** Null if nothing is missing. */
  private static @Nullable Expression fill(Expression value, DataType given, DataType wanted) {
    if (given instanceof StructType from && wanted instanceof StructType to) {
      return fillStruct(value, from, to);
    }
    if (given instanceof ArrayType from && wanted instanceof ArrayType to) {
      NamedLambdaVariable element = variable(from.elementType(), from.containsNull());
      Expression filled = fill(element, from.elementType(), to.elementType());
      return filled == null ? null : new ArrayTransform(value, lambda(filled, element));
    }
    if (given instanceof MapType from && wanted instanceof MapType to) {
      NamedLambdaVariable key = variable(from.keyType(), false);
      NamedLambdaVariable item = variable(from.valueType(), from.valueContainsNull());
      Expression filled = fill(item, from.valueType(), to.valueType());
      return filled == null ? null : new TransformValues(value, lambda(filled, key, item));
    }
    return null;
  }

  private static @Nullable Expression fillStruct(Expression value, StructType from, StructType to) {
    Map<String, StructField> missing = FieldNames.index(to);
    List<StructFieldsOperation> changes = new ArrayList<>();
    for (int i = 0; i < from.size(); i++) {
      StructField field = from.fields()[i];
      StructField target = missing.remove(field.name());
      Expression part = new GetStructField(value, i, Option.empty());
      Expression filled = target == null ? null : fill(part, field.dataType(), target.dataType());
      if (filled != null) {
        changes.add(new WithField(field.name(), filled));
      }
    }
    for (StructField field : missing.values()) {
      if (field.nullable()) {
        changes.add(new WithField(field.name(), new Literal(null, field.dataType())));
      }
    }
    return changes.isEmpty()
        ? null
        : new UpdateFields(value, CollectionConverters.asScala(changes).toList());
  }

  private static NamedExpression named(Expression value, String name) {
    return (Alias) ScalaCalls.withDefaults(Alias$.MODULE$, "apply", value, name);
  }

  private static NamedLambdaVariable variable(DataType type, boolean nullable) {
    return new NamedLambdaVariable(
        "item", type, nullable, NamedExpression.newExprId(), new AtomicReference<>());
  }

  private static Expression lambda(Expression body, NamedExpression... arguments) {
    return new LambdaFunction(
        body, CollectionConverters.asScala(List.of(arguments)).toList(), false);
  }
}
