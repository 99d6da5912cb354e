package io.colstore.store.data.predicate;

import io.colstore.store.data.type.Value;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/** A test of one value that is not NULL. */
public sealed interface Condition extends Serializable permits Ranges, SubstringCondition {
  /** The condition that holds for exactly the other values. */
  Condition negate();

  boolean matches(byte[] data, int from, int length);

  /** How it fares on values between two bounds; a null {@code max} is no bound. */
  Match within(Value.Scalar min, Value.@Nullable Scalar max);
}
