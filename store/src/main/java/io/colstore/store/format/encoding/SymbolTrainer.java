package io.colstore.store.format.encoding;

import io.colstore.store.data.vector.BytesVector;
import io.colstore.store.format.encoding.Symbols.Symbol;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Finds good {@link Symbols} for a column. Each round compresses a sample with the symbols so far,
 * and keeps those symbols, and pairs of neighbors joined, that would cover the most bytes.
 */
final class SymbolTrainer {
  private static final int ROUNDS = 5;
  private static final int SAMPLE_BYTES = 24 << 10;
  private static final int MAX_PIECE = 256;

  /** A token is a code, or this plus a byte that was escaped. */
  private static final int LITERAL = 256;

  private static final int TOKENS = 2 * LITERAL;

  private final BytesVector sample = new BytesVector();
  private final byte[] codes = new byte[2 * MAX_PIECE];
  private int sampleBytes;

  /** Samples by bytes and not by rows, so that a string counts as much as it is long. */
  SymbolTrainer(BytesVector strings, long totalLength) {
    long stride = Math.max(1, totalLength / SAMPLE_BYTES);
    long skip = 0;
    for (int row = 0; row < strings.size(); row++) {
      int length = strings.isNull(row) ? 0 : strings.length(row);
      while (skip < length && sampleBytes < 3 * SAMPLE_BYTES) {
        int from = (int) skip / MAX_PIECE * MAX_PIECE;
        int piece = Math.min(MAX_PIECE, length - from);
        sample.append(strings.data(), strings.start(row) + from, piece);
        sampleBytes += piece;
        long gap = (Fingerprints.spread(sampleBytes) >>> 1) % (2 * (stride - 1) * piece + 1);
        skip = from + piece + gap;
      }
      skip -= length;
    }
  }

  Symbols train() {
    Symbols symbols = new Symbols(List.of());
    for (int round = 1; round <= ROUNDS; round++) {
      // The last round only weeds, since a new symbol takes matches from the ones it was made of.
      symbols = improve(symbols, round < ROUNDS);
    }
    return symbols;
  }

  /** The size of the sample's codes against its own. */
  double ratio(Symbols symbols) {
    long size = 0;
    for (int piece = 0; piece < sample.size(); piece++) {
      size += compress(symbols, piece);
    }
    return (double) size / Math.max(1, sampleBytes);
  }

  private int compress(Symbols symbols, int piece) {
    int start = sample.start(piece);
    return symbols.compress(sample.data(), start, start + sample.length(piece), codes, 0);
  }

  private Symbols improve(Symbols symbols, boolean join) {
    int[] singles = new int[TOKENS];
    int[] pairs = new int[sampleBytes];
    int pairCount = 0;
    for (int piece = 0; piece < sample.size(); piece++) {
      int previous = -1;
      for (int i = 0, size = compress(symbols, piece); i < size; i++) {
        int code = codes[i] & 0xFF;
        int token = code == SymbolTableEncoding.ESCAPE ? LITERAL + (codes[++i] & 0xFF) : code;
        singles[token]++;
        if (join && previous >= 0) {
          pairs[pairCount++] = previous * TOKENS + token;
        }
        previous = token;
      }
    }
    Map<Symbol, Long> gains = new HashMap<>();
    for (int token = 0; token < TOKENS; token++) {
      if (singles[token] > 0) {
        Symbol symbol = symbol(symbols, token);
        credit(gains, symbol, singles[token]);
        if (symbol.length() > 1) {
          // Its first byte is needed wherever the rest does not follow.
          gains.merge(new Symbol(symbol.word() & 0xFF, 1), (long) singles[token], Long::sum);
        }
      }
    }
    Arrays.sort(pairs, 0, pairCount);
    for (int from = 0, to = 0; from < pairCount; from = to) {
      while (to < pairCount && pairs[to] == pairs[from]) {
        to++;
      }
      Symbol first = symbol(symbols, pairs[from] / TOKENS);
      if (to - from > 2 && first.length() < Long.BYTES) {
        credit(gains, first.then(symbol(symbols, pairs[from] % TOKENS)), to - from);
      }
    }
    return new Symbols(
        gains.entrySet().stream()
            .sorted(
                Map.Entry.<Symbol, Long>comparingByValue()
                    .reversed()
                    .thenComparingLong(gain -> gain.getKey().word())
                    .thenComparingInt(gain -> gain.getKey().length()))
            .map(Map.Entry::getKey)
            .toList());
  }

  /** A single byte gains more than it covers: without it, an escape costs two and breaks a loop. */
  private static void credit(Map<Symbol, Long> gains, Symbol symbol, long uses) {
    gains.merge(symbol, uses * (symbol.length() == 1 ? 8 : symbol.length()), Long::sum);
  }

  private static Symbol symbol(Symbols symbols, int token) {
    return token < LITERAL ? symbols.get(token) : new Symbol(token - LITERAL, 1);
  }
}
