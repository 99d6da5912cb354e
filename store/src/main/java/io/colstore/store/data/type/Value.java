package io.colstore.store.data.type;

import java.io.Serializable;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One value that is not NULL, in its physical form. */
public sealed interface Value extends Serializable {
  /** A value of a leaf. Only scalars of the same layout can be compared. */
  sealed interface Scalar extends Value, Comparable<Scalar> {
    /** The least greater value, or null if there is none. */
    @Nullable Scalar next();

    /** The least value of this layout. */
    Scalar least();
  }

  /** A value of the long layout. */
  record OfLong(long value) implements Scalar {
    @Override
    public @Nullable Scalar next() {
      return value == Long.MAX_VALUE ? null : new OfLong(value + 1);
    }

    @Override
    public Scalar least() {
      return new OfLong(Long.MIN_VALUE);
    }

    @Override
    public int compareTo(Scalar other) {
      return Long.compare(value, ((OfLong) other).value);
    }
  }

  /** A value of the bytes layout, ordered as unsigned bytes. Nobody changes the array. */
  record OfBytes(byte[] bytes) implements Scalar {
    @Override
    public Scalar next() {
      return new OfBytes(Arrays.copyOf(bytes, bytes.length + 1));
    }

    @Override
    public Scalar least() {
      return new OfBytes(new byte[0]);
    }

    /** The least value above all that start with this one, or null if there is none. */
    public @Nullable OfBytes afterPrefix() {
      for (int last = bytes.length - 1; last >= 0; last--) {
        if (bytes[last] != (byte) 0xFF) {
          byte[] after = Arrays.copyOf(bytes, last + 1);
          after[last]++;
          return new OfBytes(after);
        }
      }
      return null;
    }

    @Override
    public int compareTo(Scalar other) {
      return Arrays.compareUnsigned(bytes, ((OfBytes) other).bytes);
    }

    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof OfBytes that && Arrays.equals(bytes, that.bytes);
    }

    @Override
    public int hashCode() {
      return Arrays.hashCode(bytes);
    }

    @Override
    public String toString() {
      return HexFormat.of().formatHex(bytes);
    }
  }

  /** The fields of a struct or the elements of an array, in order; null stands for NULL. */
  record Items(List<@Nullable Value> items) implements Value {}
}
