package io.colstore.engine.logical;

import io.colstore.engine.expression.Expression;
import io.colstore.store.data.type.Type;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;

/** What a {@link Relation.Window} computes for each row, from the rows of its partition. */
public sealed interface WindowFunction extends Serializable {
  Type type();

  /** The same function with each of its expressions replaced. */
  WindowFunction map(UnaryOperator<Expression> replacement);

  default List<Expression> expressions() {
    List<Expression> all = new ArrayList<>();
    var _ =
        map(
            expression -> {
              all.add(expression);
              return expression;
            });
    return all;
  }

  /**
   * A function of the row's place in the order.
   *
   * @param buckets of an NTILE
   */
  record Ranking(Kind kind, int buckets) implements WindowFunction {
    /** The function. */
    public enum Kind {
      ROW_NUMBER,
      RANK,
      DENSE_RANK,
      NTILE,
      PERCENT_RANK,
      CUME_DIST
    }

    @Override
    public Type type() {
      return kind == Kind.PERCENT_RANK || kind == Kind.CUME_DIST
          ? Type.Primitive.DOUBLE
          : Type.Primitive.INT;
    }

    @Override
    public WindowFunction map(UnaryOperator<Expression> replacement) {
      return this;
    }
  }

  /**
   * The value of one row of the frame: LAG, LEAD, FIRST_VALUE, LAST_VALUE or NTH_VALUE.
   *
   * @param nth from 1 at the frame's start, or from -1 at its end
   * @param otherwise the result, over the present row, if the frame has too few rows
   */
  record Pick(Expression value, int nth, boolean ignoreNulls, Frame frame, Expression otherwise)
      implements WindowFunction {
    @Override
    public Type type() {
      return value.type();
    }

    @Override
    public WindowFunction map(UnaryOperator<Expression> replacement) {
      return new Pick(
          replacement.apply(value),
          nth,
          ignoreNulls,
          frame.map(replacement),
          replacement.apply(otherwise));
    }
  }

  /**
   * A measure over the frame, with no DISTINCT and no filter. A frame that {@link Frame#isRunning}
   * takes none of the kind OTHER.
   */
  record Framed(Measure measure, Frame frame) implements WindowFunction {
    @Override
    public Type type() {
      return measure.type();
    }

    @Override
    public WindowFunction map(UnaryOperator<Expression> replacement) {
      return new Framed(measure.map(replacement), frame.map(replacement));
    }
  }

  /** One that only the window's {@link WindowCode} computes. */
  record Other(String name, Type type) implements WindowFunction {
    @Override
    public WindowFunction map(UnaryOperator<Expression> replacement) {
      return this;
    }
  }

  /** The rows of a partition from one bound to another, both included. */
  record Frame(Bound from, Bound to) implements Serializable {
    /** Whether each row's frame starts with the partition, and they end at different rows. */
    public boolean isRunning() {
      return from instanceof Bound.Unbounded && !(to instanceof Bound.Unbounded);
    }

    Frame map(UnaryOperator<Expression> replacement) {
      return new Frame(from.map(replacement), to.map(replacement));
    }
  }

  /** One end of a frame. */
  sealed interface Bound extends Serializable {
    /** The partition's own end. */
    record Unbounded() implements Bound {}

    /** So many rows after the present one. */
    record Rows(int offset) implements Bound {}

    /** The first or last row that ties with the present one. */
    record Peers() implements Bound {}

    /** The first or last row whose one key of the order does not lie beyond this long. */
    record Key(Expression limit) implements Bound {}

    private Bound map(UnaryOperator<Expression> replacement) {
      return this instanceof Key(Expression limit) ? new Key(replacement.apply(limit)) : this;
    }
  }
}
