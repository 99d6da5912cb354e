package io.colstore.store.format.encoding;

import io.colstore.store.data.vector.BytesVector;
import io.colstore.store.data.vector.RowSelection;
import io.colstore.store.data.vector.Vector;
import io.colstore.store.io.ByteReader;
import io.colstore.store.io.ByteWriter;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Strings with few repeats, as codes for up to 255 frequent symbols of 1 to 8 bytes, after FSST.
 * The code 255 is an escape: the byte after it stands for itself. Each string decodes alone.
 *
 * <pre>
 * | symbols: 1 byte | a length each: 1 byte | a symbol each: 8 bytes | codes, as in PlainBytesEncoding |
 * </pre>
 */
final class SymbolTableEncoding implements BytesValues {
  static final int ESCAPE = 255;

  /** The codes that are decoded in one go, whatever rows they belong to. */
  private static final int SLICE = 8192;

  private final ByteReader in;
  private final MemorySegment storedLengths;
  private final MemorySegment storedSymbols;
  private final PlainBytesEncoding compressed;
  private final BytesVector codes = new BytesVector();
  private long[] symbols = {};
  private byte[] lengths = {};

  /** For each code of a slice, and for its end, where in the output it went. */
  private int[] places = {};

  private SymbolTableEncoding(EncodedSource source) {
    in = source.in();
    int count = in.readByte();
    storedLengths = in.readRaw(count);
    storedSymbols = in.readRaw((long) count * Long.BYTES);
    compressed = new PlainBytesEncoding(source);
  }

  static @Nullable EncodingPlan analyze(ColumnProfile column, double limitBytes) {
    if (!(column.vector() instanceof BytesVector strings)) {
      return null;
    }
    // Training takes milliseconds, so it is skipped unless a good ratio would win.
    double overhead = column.rows() * PlainBytesEncoding.OFFSET_BYTES + 8;
    if (overhead + 512 + column.totalLength() / 5.0 > limitBytes) {
      return null;
    }
    SymbolTrainer trainer = new SymbolTrainer(strings, column.totalLength());
    Symbols symbols = trainer.train();
    double bytes = column.totalLength() * trainer.ratio(symbols);
    return new EncodingPlan(
        overhead + symbols.count() * 9 + bytes, out -> write(strings, symbols, bytes, out));
  }

  private static void write(BytesVector strings, Symbols symbols, double estimate, ByteWriter out) {
    long[] offsets = new long[strings.size() + 1];
    BytesVector codes = new BytesVector();
    codes.reserve((long) Math.min(estimate * 1.1, 1 << 30));
    for (int row = 0; row < strings.size(); row++) {
      int end = strings.start(row) + (strings.isNull(row) ? 0 : strings.length(row));
      int written = 0;
      // A long string goes in pieces, so that the room for the worst case stays small.
      for (int from = strings.start(row), length; from < end; from += length) {
        length = Math.min(end - from, 1 << 16);
        int at = codes.reserve(2L * length);
        int size = symbols.compress(strings.data(), from, from + length, codes.data(), at) - at;
        codes.use(size);
        written += size;
      }
      offsets[row + 1] = offsets[row] + written;
    }
    symbols.write(out);
    PlainBytesEncoding.writeHead(offsets, out);
    out.writeRaw(codes.data(), 0, (int) offsets[strings.size()]);
  }

  static StoredValues open(EncodedSource source) {
    return new SymbolTableEncoding(source);
  }

  @Override
  public String encoding() {
    return "symbol table";
  }

  @Override
  public void read(RowSelection rows, Vector out) {
    if (symbols.length == 0) {
      loadSymbols();
    }
    int[] positions = rows.positions();
    for (int done = 0, count; done < rows.count(); done += count) {
      count = Math.min(ValueMatcher.MAX_ROWS, rows.count() - done);
      codes.clear();
      compressed.read(
          positions == null
              ? RowSelection.range(rows.from() + done, count)
              : RowSelection.at(
                  done == 0 ? positions : Arrays.copyOfRange(positions, done, done + count), count),
          codes);
      // If the last code is an escape, the byte after it is read before that is noticed.
      codes.reserve(1);
      expand((BytesVector) out);
    }
  }

  private void loadSymbols() {
    int count = (int) storedLengths.byteSize();
    byte[] loaded = new byte[ESCAPE + 1];
    MemorySegment.copy(storedLengths, ValueLayout.JAVA_BYTE, 0, loaded, 0, count);
    for (int code = 0; code < count; code++) {
      if (loaded[code] < 1 || loaded[code] > Long.BYTES) {
        throw in.damaged("a symbol is " + loaded[code] + " bytes long");
      }
    }
    lengths = loaded;
    symbols = new long[ESCAPE + 1];
    MemorySegment.copy(storedSymbols, UnalignedLongs.STORED, 0, symbols, 0, count);
  }

  /** Decodes the codes of all rows as one stream, which spares a branch at each row's end. */
  private void expand(BytesVector out) {
    int count = codes.size();
    int total = codes.start(count - 1) + codes.length(count - 1);
    if (places.length < Math.min(total, SLICE) + 2) {
      places = new int[Math.min(total, SLICE) + 2];
    }
    int first = out.extend(count);
    int[] starts = out.starts();
    int row = 0;
    int from = 0;
    int end;
    do {
      int length = Math.min(SLICE, total - from);
      int at = out.reserve((long) length * Long.BYTES);
      int taken = decode(codes.data(), from, length, out.data(), at);
      end = places[taken];
      out.use(end - at);
      for (; row < count && codes.start(row) <= from + taken; row++) {
        starts[first + row] = places[codes.start(row) - from];
      }
      from += taken;
    } while (from < total);
    if (from > total || !measure(starts, first, first + count, end, out.lengths())) {
      throw in.damaged("a string ends with an escape");
    }
  }

  /** Returns how many codes it took: one more than asked if the last is an escape. */
  private int decode(byte[] data, int from, int length, byte[] out, int start) {
    places[0] = start;
    int i = 0;
    while ((i = decodeToEscape(data, from, i, length, symbols, lengths, places, out)) < length) {
      out[places[i]] = data[from + i + 1];
      places[i + 1] = -1;
      places[i + 2] = places[i] + 1;
      i += 2;
    }
    return i;
  }

  private static int decodeToEscape(
      byte[] data,
      int from,
      int first,
      int length,
      long[] symbols,
      byte[] lengths,
      int[] places,
      byte[] out) {
    int at = places[first];
    int i = first;
    for (; i < length; i++) {
      int code = data[from + i] & 0xFF;
      if (code == ESCAPE) {
        break;
      }
      UnalignedLongs.set(out, at, symbols[code]);
      at += lengths[code];
      places[i + 1] = at;
    }
    return i;
  }

  /** Sets each row's length from the next row's start, and returns whether all starts are real. */
  private static boolean measure(int[] starts, int from, int to, int end, int[] lengths) {
    int signs = starts[to - 1];
    for (int row = from; row < to - 1; row++) {
      lengths[row] = starts[row + 1] - starts[row];
      signs |= starts[row];
    }
    lengths[to - 1] = end - starts[to - 1];
    return signs >= 0;
  }
}
