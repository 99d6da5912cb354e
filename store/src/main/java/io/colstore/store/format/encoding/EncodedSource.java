package io.colstore.store.format.encoding;

import io.colstore.memory.Kernels;
import io.colstore.store.data.type.Type;
import io.colstore.store.io.ByteReader;

/**
 * The stored values that are next in a reader, and what the caller knows of them.
 *
 * @param depth how many encodings they lie within
 * @param checks whether encodings go through what their decoding loops rely on
 */
record EncodedSource(
    ByteReader in, Type type, int rows, Kernels kernels, int depth, boolean checks) {
  private static final int MAX_DEPTH = 16;

  EncodedSource {
    if (depth > MAX_DEPTH) {
      throw in.damaged("encodings nest too deeply");
    }
    if (rows < 0) {
      throw in.damaged("a column has too many rows");
    }
  }

  boolean holdsLongs() {
    return type.layout() == Type.Layout.LONG;
  }

  /** Reports damage unless the encoding that was found can hold this type. */
  void requireSuited(boolean suited) {
    if (!suited) {
      throw in.damaged("a column of type " + type.sql() + " has an encoding for another type");
    }
  }

  /** Opens nested values of the same type. */
  StoredValues nested(int count) {
    return Encoding.open(new EncodedSource(in, type, count, kernels, depth + 1, checks));
  }

  /** Opens nested integers. */
  LongValues integers(int count) {
    return (LongValues)
        Encoding.open(
            new EncodedSource(in, Type.Primitive.BIGINT, count, kernels, depth + 1, checks));
  }
}
