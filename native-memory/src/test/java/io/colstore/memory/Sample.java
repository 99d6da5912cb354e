package io.colstore.memory;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.SplittableRandom;

/** Seeded random codes, beside their packed form. */
record Sample(long[] codes, PackedArray packed) {
  static long max(int width) {
    return width == 64 ? -1L : (1L << width) - 1;
  }

  /** Mixes uniform codes with the small and extreme ones that uniform wide codes never hit. */
  static Sample of(SplittableRandom random, int count, int width) {
    long[] codes = new long[count];
    for (int i = 0; i < count; i++) {
      long code =
          switch (random.nextInt(8)) {
            case 0 -> random.nextLong(-2, 3);
            case 1, 2 -> random.nextLong(1100);
            default -> random.nextLong();
          };
      codes[i] = code & max(width);
    }
    return new Sample(codes, view(PackedArray.pack(codes, count, 0, width), count, width));
  }

  /** Stores the words off heap, unaligned and with no byte to spare. */
  static PackedArray view(long[] words, int count, int width) {
    MemorySegment data = Arena.ofAuto().allocate(8L * words.length + 1).asSlice(1);
    MemorySegment.copy(words, 0, data, PackedArray.WORD, 0, words.length);
    return new PackedArray(data, count, width);
  }
}
