package io.colstore.spark.write.schema;

import static java.util.Objects.requireNonNull;

import io.colstore.spark.convert.type.SparkTypes;
import io.colstore.spark.shim.SessionInternals;
import io.colstore.store.error.ColstoreException;
import io.colstore.store.format.definition.TableDefinition;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.BasePredicate;
import org.apache.spark.sql.catalyst.expressions.BindReferences;
import org.apache.spark.sql.catalyst.expressions.CheckInvariant;
import org.apache.spark.sql.catalyst.expressions.CommonExpressionDef;
import org.apache.spark.sql.catalyst.expressions.CommonExpressionId;
import org.apache.spark.sql.catalyst.expressions.CommonExpressionRef;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.With;
import org.apache.spark.sql.catalyst.plans.logical.Filter;
import org.apache.spark.sql.catalyst.plans.logical.LocalRelation;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.classic.SparkSession;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.StructType;
import scala.Tuple2;
import scala.jdk.javaapi.CollectionConverters;

/**
 * A table's CHECK constraints, ready to be sent to the tasks that write its rows. Spark's own
 * enforcement would miss the writes that go through no catalog, and would also test the empty rows
 * that stand for a MERGE's deletes.
 */
public record CheckConstraints(List<Expression> invariants) implements Serializable {
  public static final CheckConstraints NONE = new CheckConstraints(List.of());

  /** Resolves the constraints in the active session, and refuses one that does not fit. */
  public static CheckConstraints of(TableDefinition table) {
    if (table.checks().isEmpty()) {
      return NONE;
    }
    StructType columns = SparkTypes.struct(table.schema().columns());
    return new CheckConstraints(
        new TreeMap<>(table.checks())
            .entrySet().stream()
                .map(check -> constraint(columns, check.getKey(), check.getValue()))
                .toList());
  }

  /** These, and the condition of an option. Unlike a constraint, it is not met by NULL. */
  public CheckConstraints and(StructType columns, String option, String sql) {
    Column condition = functions.coalesce(functions.expr(sql), functions.lit(false));
    List<Expression> all = new ArrayList<>(invariants);
    all.add(invariant(analyze(columns, condition), option, sql));
    return new CheckConstraints(all);
  }

  /** The table without the constraints that do not fit its columns. */
  public static TableDefinition dropUnfit(TableDefinition table) {
    StructType columns = SparkTypes.struct(table.schema().columns());
    Map<String, String> kept = new HashMap<>(table.checks());
    kept.entrySet().removeIf(check -> !fits(columns, check.getKey(), check.getValue()));
    return table.withChecks(kept);
  }

  private static boolean fits(StructType columns, String name, String sql) {
    try {
      constraint(columns, name, sql);
      return true;
    } catch (ColstoreException unfit) {
      return false;
    }
  }

  /** A test that throws for a row that breaks a constraint. For one thread. */
  public Consumer<InternalRow> enforcer() {
    BasePredicate[] tests =
        invariants.stream()
            .map(invariant -> org.apache.spark.sql.catalyst.expressions.Predicate.create(invariant))
            .toArray(BasePredicate[]::new);
    return row -> {
      for (BasePredicate test : tests) {
        test.eval(row);
      }
    };
  }

  private static LogicalPlan analyze(StructType columns, Column condition) {
    return SparkSession.active()
        .createDataFrame(List.<Row>of(), columns)
        .where(condition)
        .queryExecution()
        .analyzed();
  }

  private static Expression constraint(StructType columns, String name, String sql) {
    LogicalPlan plan;
    try {
      plan = analyze(columns, functions.expr(sql));
    } catch (Exception e) {
      throw new ColstoreException(
          "The constraint `%s`, CHECK (%s), does not fit the columns (%s). To drop or rename a column that it names, drop the constraint first."
              .formatted(name, sql, columns.toDDL()),
          e);
    }
    return invariant(plan, name, sql);
  }

  private static Expression invariant(LogicalPlan plan, String name, String sql) {
    var optimizer = SessionInternals.active().optimizer();
    if (!(optimizer.FinishAnalysis().apply(plan) instanceof Filter filter)
        || !(filter.child() instanceof LocalRelation input)
        || !filter.subqueries().isEmpty()
        || !filter.condition().deterministic()) {
      throw new ColstoreException(
          "The condition of `%s`, %s, must be deterministic and depend on one row alone."
              .formatted(name, sql));
    }
    List<Attribute> row = CollectionConverters.asJava(input.output());
    List<Tuple2<String, Expression>> shown =
        row.stream()
            .filter(filter.condition().references()::contains)
            .map(column -> new Tuple2<String, Expression>(column.name(), column))
            .toList();
    Expression condition = inline(filter.condition(), new HashMap<>());
    return BindReferences.bindReference(
        new CheckInvariant(condition, CollectionConverters.asScala(shown).toSeq(), name, sql),
        org.apache.spark.sql.catalyst.expressions.package$.MODULE$.AttributeSeq(input.output()),
        false);
  }

  /** Spells out shared subexpressions, as of BETWEEN, which only the optimizer could evaluate. */
  private static Expression inline(Expression part, Map<CommonExpressionId, Expression> shared) {
    return switch (part) {
      case With with -> {
        for (CommonExpressionDef each : CollectionConverters.asJava(with.defs())) {
          shared.put(each.id(), inline(each.child(), shared));
        }
        yield inline(with.child(), shared);
      }
      case CommonExpressionRef reference -> requireNonNull(shared.get(reference.id()));
      default -> part.mapChildren(child -> inline(child, shared));
    };
  }
}
