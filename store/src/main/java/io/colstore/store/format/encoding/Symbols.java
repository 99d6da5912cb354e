package io.colstore.store.format.encoding;

import io.colstore.store.io.ByteWriter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The symbols of a {@link SymbolTableEncoding}, arranged so that the longest at a place is found
 * fast.
 */
final class Symbols {
  private static final int SLOT_BITS = 11;
  private static final int PAIRS = 1 << 16;

  /** A match is a code with the number of bytes that it covers above it. */
  private static final char ESCAPED = 1 << Byte.SIZE | SymbolTableEncoding.ESCAPE;

  /** Some bytes, the first in the low end of the word and zeros after the last. */
  record Symbol(long word, int length) {
    /** Both symbols in a row, cut to eight bytes. This one must be shorter than that. */
    Symbol then(Symbol next) {
      return new Symbol(
          word | next.word << (length * Byte.SIZE), Math.min(Long.BYTES, length + next.length));
    }
  }

  private final List<Symbol> symbols = new ArrayList<>();

  /** The best match of at most two bytes for each two bytes, and then for each last byte. */
  private final char[] shortMatches = new char[PAIRS + 256];

  // Longer symbols by a hash of their first three bytes, one to a slot. A free slot matches
  // nothing.
  private final long[] slotWords = new long[1 << SLOT_BITS];
  private final long[] slotMasks = new long[1 << SLOT_BITS];
  private final char[] slotMatches = new char[1 << SLOT_BITS];

  /** Takes candidates in their order until the codes run out, but none whose slot is taken. */
  Symbols(List<Symbol> candidates) {
    Arrays.fill(slotWords, 1);
    Arrays.fill(shortMatches, PAIRS, shortMatches.length, ESCAPED);
    for (int i = 0; i < candidates.size() && count() < SymbolTableEncoding.ESCAPE; i++) {
      add(candidates.get(i));
    }
    for (int second = 0; second < PAIRS; second += 256) {
      System.arraycopy(shortMatches, PAIRS, shortMatches, second, 256);
    }
    for (int code = 0; code < count(); code++) {
      if (get(code).length == 2) {
        shortMatches[(int) get(code).word] = (char) (2 << Byte.SIZE | code);
      }
    }
  }

  private void add(Symbol symbol) {
    char match = (char) (symbol.length << Byte.SIZE | count());
    if (symbol.length == 1) {
      shortMatches[PAIRS + (int) symbol.word] = match;
    } else if (symbol.length > 2) {
      int slot = slot(symbol.word);
      if (slotMasks[slot] != 0) {
        return;
      }
      slotWords[slot] = symbol.word;
      slotMasks[slot] = -1L >>> -(symbol.length * Byte.SIZE);
      slotMatches[slot] = match;
    }
    symbols.add(symbol);
  }

  private static int slot(long word) {
    return ((int) word * 0x3779B100) >>> -SLOT_BITS;
  }

  int count() {
    return symbols.size();
  }

  Symbol get(int code) {
    return symbols.get(code);
  }

  /** Writes the codes of some bytes, in at most twice their length, and returns where they end. */
  int compress(byte[] data, int from, int to, byte[] out, int start) {
    int at = start;
    for (int next = from; next < to; ) {
      long word = UnalignedLongs.get(data, next);
      int left = to - next;
      int slot = slot(word);
      // Which match wins cannot be predicted, so masks choose rather than branches.
      int isLast = (left - 2) >> 31;
      int shortMatch = shortMatches[((int) word & (0xFFFF ^ (isLast & 0xFF00))) | (isLast & PAIRS)];
      int longMatch = slotMatches[slot];
      long difference = (word & slotMasks[slot]) ^ slotWords[slot];
      int misses = (int) ((difference | -difference) >> 63) | (left - (longMatch >>> 8)) >> 31;
      int match = longMatch ^ ((longMatch ^ shortMatch) & misses);
      out[at] = (byte) match;
      out[at + 1] = (byte) word;
      at += 1 + (((match & 0xFF) + 1) >>> 8);
      next += match >>> 8;
    }
    return at;
  }

  void write(ByteWriter out) {
    out.writeByte(count());
    symbols.forEach(symbol -> out.writeByte(symbol.length));
    symbols.forEach(symbol -> out.writeLong(symbol.word));
  }
}
