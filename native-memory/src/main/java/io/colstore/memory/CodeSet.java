package io.colstore.memory;

/** An immutable set of codes below 2^31, for {@link Kernels#in}. */
public final class CodeSet {
  /** The words of the widest vector, so that a kernel can load a small set whole. */
  private static final int MIN_WORDS = 16;

  /** A bitmap in 32-bit words. The bit at {@link #size} exists and is zero. */
  final int[] words;

  /** One more than the largest member. */
  final int size;

  private CodeSet(int[] words, int size) {
    this.words = words;
    this.size = size;
  }

  /** The codes below {@code size} whose bits are set. The bitmap is copied. */
  public static CodeSet of(long[] bits, int size) {
    if (size < 0 || Bitmaps.words(size) > bits.length) {
      throw new IllegalArgumentException(bits.length + " words do not hold " + size + " codes.");
    }
    int[] words = new int[Math.max(MIN_WORDS, (size >>> 5) + 1)];
    int end = 0;
    for (int w = 0; w < Math.ceilDiv(size, Integer.SIZE); w++) {
      int first = w << 5;
      long wanted = (1L << Math.min(Integer.SIZE, size - first)) - 1;
      words[w] = (int) ((bits[w >>> 1] >>> first) & wanted);
      if (words[w] != 0) {
        end = first + (Integer.SIZE - Integer.numberOfLeadingZeros(words[w]));
      }
    }
    return new CodeSet(words, end);
  }

  /** 1 if the unsigned code is a member, or else 0. */
  int bit(long code) {
    int index = (int) Math.min(code < 0 ? size : code, size);
    return (words[index >>> 5] >>> index) & 1;
  }
}
