package io.colstore.memory;

/**
 * Unpacks and tests {@code count} codes of a {@link PackedArray}, starting at {@code from}. Any
 * span works, and one that starts at a multiple of 512 is fastest. A test overwrites the first
 * {@link Bitmaps#words} words of {@code bits}, where bit i is for the code at {@code from + i}.
 * Kernels have no state, so threads share them.
 */
public interface Kernels {
  /** The vector kernels if they are asked for and this JVM runs them well, or else the scalar. */
  static Kernels of(boolean simd) {
    return simd ? KernelsProvider.INSTANCE : ScalarKernels.INSTANCE;
  }

  /** Whether these are the vector kernels. */
  boolean isSimd();

  /** For people: either "simd" or "scalar". */
  default String name() {
    return isSimd() ? "simd" : "scalar";
  }

  /** Sets {@code out[at + i]} to {@code base} plus the code. */
  void unpack(PackedArray codes, int from, int count, long base, long[] out, int at);

  /** Sets {@code out[at + i]} to the code, whose width must be 32 or less. */
  void unpack(PackedArray codes, int from, int count, int[] out, int at);

  /** Selects the codes from {@code low} to {@code high}, both unsigned and included. */
  void range(PackedArray codes, int from, int count, long low, long high, long[] bits);

  /** Selects the codes that are in the set. */
  void in(PackedArray codes, int from, int count, CodeSet set, long[] bits);
}
