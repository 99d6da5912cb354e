package io.colstore.engine.logical;

import io.colstore.engine.expression.Expression;
import io.colstore.store.data.predicate.Predicate;
import io.colstore.store.data.type.Field;
import io.colstore.store.data.type.Type;
import io.colstore.store.format.log.Snapshot;
import io.colstore.store.io.Storage;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A tree of relational operators with Spark's semantics. Columns are known by position, and an
 * expression's columns are those of its node's input. Any node may be the input of any other. A
 * column may have any type. Keys are leaves that are compared by their bytes, so collated strings
 * are no keys.
 *
 * <p>A relation holds snapshots and stays where it was made; only a query's tasks travel.
 */
public sealed interface Relation {
  /** The type of each column of the result. */
  List<Type> types();

  /**
   * The live rows of a snapshot that match a predicate.
   *
   * @param name the table's, for people
   * @param columns columns of the table, leaves that lie in no array, or row ids; there may be none
   */
  record Scan(
      String name, Storage storage, Snapshot snapshot, List<Field> columns, Predicate predicate)
      implements Relation {
    @Override
    public List<Type> types() {
      return columns.stream().map(Field::type).toList();
    }
  }

  /**
   * Rows that the caller computes, and hands over for each run of the query.
   *
   * @param index its place among the query's inputs
   * @param rows about how many there are
   * @param inTasks whether only a task can read them
   */
  record Input(String name, int index, List<Field> columns, double rows, boolean inTasks)
      implements Relation {
    @Override
    public List<Type> types() {
      return columns.stream().map(Field::type).toList();
    }
  }

  /** The rows of all inputs, which have equal types. */
  record Union(List<Relation> inputs) implements Relation {
    @Override
    public List<Type> types() {
      return inputs.getFirst().types();
    }
  }

  /**
   * Each row once for each element of an array or a map, followed by the element's position from 0
   * and the element.
   *
   * @param outer whether a row with no elements comes once, with two NULLs
   */
  record Unnest(Relation input, Expression items, boolean outer) implements Relation {
    @Override
    public List<Type> types() {
      Type element = items.type().children().getFirst().type();
      return Stream.concat(input.types().stream(), Stream.of(Type.Primitive.INT, element)).toList();
    }
  }

  /**
   * Each row, followed by the value of each function over the rows with the same keys. If only
   * filters and projections are above it, one task gives all of those rows.
   *
   * @param code null only if there are no functions
   * @param operands the columns that the code reads
   */
  record Window(
      Relation input,
      List<Expression> keys,
      List<Sort.Order> order,
      List<WindowFunction> functions,
      @Nullable WindowCode code,
      List<Expression> operands)
      implements Relation {
    @Override
    public List<Type> types() {
      return Stream.concat(input.types().stream(), functions.stream().map(WindowFunction::type))
          .toList();
    }
  }

  /** The rows for which a BOOLEAN is true. */
  record Filter(Relation input, Expression condition) implements Relation {
    @Override
    public List<Type> types() {
      return input.types();
    }
  }

  /** Exactly these columns. */
  record Project(Relation input, List<Expression> columns) implements Relation {
    @Override
    public List<Type> types() {
      return columns.stream().map(Expression::type).toList();
    }
  }

  /** Each row once for each projection, as grouping sets need. The projections have equal types. */
  record Expand(Relation input, List<List<Expression>> projections) implements Relation {
    @Override
    public List<Type> types() {
      return projections.getFirst().stream().map(Expression::type).toList();
    }
  }

  /**
   * Two rows match if all keys are equal and the residual is true. With no keys every pair is
   * tried. A right outer join is a left outer join with the sides swapped.
   *
   * @param residual over the left columns followed by the right ones
   */
  record Join(
      Kind kind, Relation left, Relation right, List<Key> keys, @Nullable Expression residual)
      implements Relation {
    /** Which rows and columns a join gives. */
    public enum Kind {
      /** Each matching pair: the left columns, then the right. */
      INNER,
      /** The same, and each left row without a match, with NULLs on the right. */
      LEFT_OUTER,
      /** The same, and each right row without a match, with NULLs on the left. */
      FULL_OUTER,
      /** The left rows that have a match. */
      SEMI,
      /** The left rows that have none. */
      ANTI,
      /** {@code left NOT IN (right)}: one key that is not null-safe, and no residual. */
      NULL_AWARE_ANTI,
      /** Each left row, followed by a BOOLEAN that says whether it has a match. */
      EXISTENCE
    }

    /**
     * An equality of two expressions of one type, each over its own side's columns. All NaNs are
     * equal and so are both zeros, with no need to normalize them.
     *
     * @param nullSafe whether NULL equals NULL
     */
    public record Key(Expression left, Expression right, boolean nullSafe) {}

    @Override
    public List<Type> types() {
      List<Type> added =
          switch (kind) {
            case INNER, LEFT_OUTER, FULL_OUTER -> right.types();
            case EXISTENCE -> List.of(Type.Primitive.BOOLEAN);
            case SEMI, ANTI, NULL_AWARE_ANTI -> List.of();
          };
      return Stream.concat(left.types().stream(), added.stream()).toList();
    }
  }

  /**
   * One row for each group: the keys, then the measures. With no keys there is exactly one row. In
   * a key, -0.0 becomes 0.0 with no need to normalize it.
   */
  record Aggregate(Relation input, List<Expression> keys, List<Measure> measures)
      implements Relation {
    @Override
    public List<Type> types() {
      return Stream.concat(
              keys.stream().map(Expression::type), measures.stream().map(Measure::type))
          .toList();
    }
  }

  /**
   * The input of Spark's final aggregate: the keys, then each measure's {@link Measure#buffers}. A
   * group may come any number of times, and with no keys at least once. This node is only ever the
   * root, and no measure is DISTINCT.
   */
  record PartialAggregate(Relation input, List<Expression> keys, List<Measure> measures)
      implements Relation {
    @Override
    public List<Type> types() {
      return Stream.concat(
              keys.stream().map(Expression::type),
              measures.stream().flatMap(measure -> measure.buffers().stream()))
          .toList();
    }
  }

  /**
   * The first {@code limit} rows in an order: a sort, a top-N, or with no order a LIMIT. The order
   * shows in the result if only projections and filters are above this node.
   */
  record Sort(Relation input, List<Order> order, long limit) implements Relation {
    public static final long NO_LIMIT = Long.MAX_VALUE;

    /** One key of an order. */
    public record Order(Expression key, boolean descending, boolean nullsFirst) {}

    @Override
    public List<Type> types() {
      return input.types();
    }
  }
}
