package io.colstore.store.format.encoding;

import io.colstore.memory.Kernels;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.vector.Vector;
import io.colstore.store.io.ByteReader;
import io.colstore.store.io.ByteWriter;
import java.util.EnumSet;

/** Writes a sequence of values in the encoding that suits it, and opens what was written. */
public final class Encodings {
  /**
   * The different values that were written, NULL aside.
   *
   * @param count exact or within about 10%
   */
  public record Distinct(long count, DistinctSketch sketch) {}

  private Encodings() {}

  /**
   * Appends an encoding's id and the vector's values. It may overwrite what NULL rows hold.
   *
   * @param out starts at a 64-byte boundary of the file
   */
  public static Distinct write(Vector leaf, Type type, ByteWriter out) {
    ColumnProfile column = new ColumnProfile(leaf, type, EnumSet.allOf(Encoding.class));
    Encoding.choose(column).write(out);
    return new Distinct(column.distinct(), column.fingerprints().sketch());
  }

  /** Appends the values in the dictionary encoding, whatever that costs. */
  public static Distinct write(DictionaryColumn coded, Type type, ByteWriter out) {
    out.writeByte(Encoding.DICTIONARY.id);
    DictionaryEncoding.write(coded, type, EnumSet.allOf(Encoding.class), out);
    return new Distinct(coded.dictionary().size(), DistinctSketch.of(coded.dictionary()));
  }

  /**
   * Opens values where they lie, and moves the reader past them.
   *
   * @param in starts where the writer did
   */
  public static StoredValues open(ByteReader in, Type type, int rows, Kernels kernels) {
    return Encoding.open(new EncodedSource(in, type, rows, kernels, 0, /* checks= */ false));
  }

  /**
   * As {@link #open}, for the first use of some bytes: it also checks, in about the time of a scan,
   * that no code, run or block leads outside them. The decoding loops do not.
   */
  public static StoredValues check(ByteReader in, Type type, int rows, Kernels kernels) {
    return Encoding.open(new EncodedSource(in, type, rows, kernels, 0, /* checks= */ true));
  }
}
