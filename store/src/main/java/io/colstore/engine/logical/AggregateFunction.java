package io.colstore.engine.logical;

import io.colstore.engine.expression.ScalarFunction;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.vector.StructVector;
import io.colstore.store.data.vector.Vector;
import java.io.Serializable;
import java.util.List;

/**
 * An aggregate function beyond the five that statistics can answer: a kernel of the engine's, or
 * code of its caller's. Functions are equal by value. A result may depend on the order of the rows.
 */
public interface AggregateFunction extends Serializable {
  /** The state of each group, for one thread. Values come and go in their stored form. */
  interface States {
    /** Makes room for so many groups in all. */
    void grow(int capacity);

    /** Folds each row of arguments, NULLs too, into its group. */
    void add(StructVector arguments, int[] groups);

    /** Folds each row of {@link #buffers} into its group. */
    void merge(StructVector buffers, int[] groups);

    /** The partial result of each group. This ends the states. */
    List<Vector> buffers(int groups);

    /** The result of each group. This ends the states. */
    Vector results(int groups);

    /** About how much memory they hold. */
    long bytes();
  }

  /** For EXPLAIN. */
  String name();

  Type type();

  /** The types of a partial result. With none, one thread must see all the rows of a group. */
  List<Type> buffers();

  States states();

  /** Whether a group's state may hold something of each of its rows. */
  default boolean growsWithRows() {
    return false;
  }

  /** As {@link ScalarFunction#isUserCode}. */
  default boolean isUserCode() {
    return false;
  }
}
