package io.colstore.engine.physical;

import io.colstore.store.data.vector.StructVector;
import java.io.Serializable;
import java.util.Iterator;

/** Rows that the engine's caller computes. Each morsel has the same rows whenever it is read. */
public interface InputRows extends Serializable {
  int morsels();

  /** A morsel's rows in their stored form. Each portion may overwrite the one before. */
  Iterator<StructVector> read(int morsel);
}
