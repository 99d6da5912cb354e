package io.colstore.memory;

import static io.colstore.memory.SimdSpecies.INTS;

import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.VectorOperators;

/** The set test over whole blocks. */
final class SimdSet {
  private static final NonInlinedLoop IN_REGISTER =
      new NonInlinedLoop(SimdSet.class, "lookUpInRegister");
  private static final NonInlinedLoop IN_MEMORY =
      new NonInlinedLoop(SimdSet.class, "lookUpInMemory");
  private static final ThreadLocal<int[]> BUFFER =
      ThreadLocal.withInitial(() -> new int[BlockGeometry.BLOCK_CODES]);

  private SimdSet() {}

  /** Tests whole blocks of codes that are 1 to 31 bits wide. */
  static void test(PackedArray codes, int from, int count, CodeSet set, long[] bits) {
    int[] block = BUFFER.get();
    // No code reads past this bit of the set.
    int last = (int) Math.min(set.size, BlockGeometry.maxCode(codes.width()));
    NonInlinedLoop lookUp = last < SimdSpecies.BITS ? IN_REGISTER : IN_MEMORY;
    try {
      for (int done = 0; done < count; done += BlockGeometry.BLOCK_CODES) {
        SimdUnpack.blocks(codes, from + done, BlockGeometry.BLOCK_CODES, block, 0);
        lookUp.handle().invokeExact(block, set.words, last, bits, done >>> 6);
      }
    } catch (Throwable thrown) {
      throw NonInlinedLoop.unchecked(thrown);
    }
  }

  static void lookUpInRegister(int[] block, int[] members, int last, long[] bits, int at) {
    IntVector table = IntVector.fromArray(INTS, members, 0);
    for (int w = 0; w < BlockGeometry.LINE_WORDS; w++) {
      long found = 0;
      for (int i = 0; i < Long.SIZE; i += INTS.length()) {
        IntVector code = IntVector.fromArray(INTS, block, w << 6 | i).min(last);
        IntVector word = code.lanewise(VectorOperators.LSHR, 5).selectFrom(table);
        // Shifting by 31 - code % 32 makes the code's bit the sign.
        found |= word.lanewise(VectorOperators.LSHL, code.not()).lt(0).toLong() << i;
      }
      bits[at + w] = found;
    }
  }

  /** A plain loop, because many processors have no gather instruction or a slow one. */
  static void lookUpInMemory(int[] block, int[] members, int last, long[] bits, int at) {
    for (int w = 0; w < BlockGeometry.LINE_WORDS; w++) {
      long found = 0;
      for (int i = Long.SIZE - 1; i >= 0; i--) {
        int code = Math.min(block[(w << 6) + i], last);
        found = 2 * found + ((members[code >>> 5] >>> code) & 1);
      }
      bits[at + w] = found;
    }
  }
}
