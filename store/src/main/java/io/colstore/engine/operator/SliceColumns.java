package io.colstore.engine.operator;

import static java.util.Objects.requireNonNull;

import io.colstore.engine.batch.ColumnSource;
import io.colstore.engine.batch.DictionaryCodes;
import io.colstore.engine.batch.VectorBuffer;
import io.colstore.memory.Kernels;
import io.colstore.memory.PackedArray;
import io.colstore.store.data.type.Field;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.vector.BytesVector;
import io.colstore.store.data.vector.LongVector;
import io.colstore.store.data.vector.RowSelection;
import io.colstore.store.data.vector.Vector;
import io.colstore.store.format.column.ColumnReader;
import io.colstore.store.format.column.RowSource;
import io.colstore.store.format.encoding.DictionaryValues;
import io.colstore.store.format.encoding.LongValues;
import io.colstore.store.read.scan.RowIds;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The columns of an open slice. Each is opened, and its checksum checked, when first read. */
final class SliceColumns implements ColumnSource {
  /** A dictionary of up to so many entries is decoded at once. */
  private static final int FEW_ENTRIES = 1 << 16;

  /** A larger one is used if its entries have so many rows each. */
  private static final int ROWS_PER_ENTRY = 4;

  /** A dictionary of strings, with one more entry for NULL. */
  private record Coding(Vector entries, PackedArray codes, @Nullable LongValues nulls) {}

  private final long id;
  private final RowSource source;
  private final Map<Integer, Field> columns;
  private final Kernels kernels;
  private final Map<Integer, ColumnReader> readers = new HashMap<>();
  private final Map<Integer, Optional<Coding>> codings = new HashMap<>();
  private final Map<Integer, Long> rowsAsked = new HashMap<>();
  private final LongVector decoded = new LongVector();
  private final VectorBuffer window = new VectorBuffer();

  SliceColumns(long id, RowSource source, Map<Integer, Field> columns, Kernels kernels) {
    this.id = id;
    this.source = source;
    this.columns = columns;
    this.kernels = kernels;
  }

  @Override
  public boolean has(int slot) {
    return columns.containsKey(slot);
  }

  @Override
  public Vector read(int slot, RowSelection rows, VectorBuffer buffer) {
    DictionaryCodes codes =
        codings.getOrDefault(slot, Optional.empty()).isPresent() && rows.count() > 0
            ? codes(slot, rows, buffer)
            : null;
    if (codes != null) {
      return buffer.gather(codes.dictionary(), codes.rows());
    }
    Field field = requireNonNull(columns.get(slot));
    Vector out = buffer.empty(field.type());
    readers.computeIfAbsent(slot, _ -> RowIds.reader(id, source, field)).read(rows, out);
    return out;
  }

  @Override
  public @Nullable DictionaryCodes codes(int slot, RowSelection rows, VectorBuffer buffer) {
    Coding coding = coding(slot, rows.count());
    if (coding == null) {
      return null;
    }
    int count = rows.count();
    int[] codes = buffer.ints(count);
    unpack(coding.codes, rows, codes);
    if (coding.nulls != null) {
      decoded.clear();
      coding.nulls.read(rows, decoded);
      for (int i = 0; i < count; i++) {
        codes[i] = decoded.getLong(i) == 0 ? codes[i] : coding.entries.size() - 1;
      }
    }
    return new DictionaryCodes(coding, coding.entries, RowSelection.at(codes, count));
  }

  /** Rows that lie close are picked from a stretch that is unpacked whole. They never descend. */
  private void unpack(PackedArray packed, RowSelection rows, int[] codes) {
    int count = rows.count();
    int[] positions = rows.positions();
    if (positions == null) {
      kernels.unpack(packed, rows.from(), count, codes, 0);
      return;
    }
    int from = positions[0] & -512;
    int span = Math.min(packed.count(), (positions[count - 1] | 511) + 1) - from;
    if (span <= 16L * count) {
      int[] all = window.ints(span);
      kernels.unpack(packed, from, span, all, 0);
      for (int i = 0; i < count; i++) {
        codes[i] = all[positions[i] - from];
      }
    } else {
      for (int i = 0; i < count; i++) {
        codes[i] = (int) packed.get(positions[i]);
      }
    }
  }

  /** Null if the column has no dictionary that is worth decoding for the rows asked so far. */
  private @Nullable Coding coding(int slot, int rows) {
    Optional<Coding> known = codings.get(slot);
    if (known == null) {
      Field field = requireNonNull(columns.get(slot));
      if (field.type().layout() != Type.Layout.BYTES
          || !field.type().equals(source.storedType(field.id()))
          || !(source.values(field.id()) instanceof DictionaryValues values)
          || values.dictionarySize()
              > Math.max(FEW_ENTRIES, values.codes().count() / ROWS_PER_ENTRY)) {
        known = Optional.empty();
      } else if (values.dictionarySize() <= FEW_ENTRIES
          || DictionaryCodes.isRepaid(
              values.dictionarySize(), rowsAsked.merge(slot, (long) rows, Long::sum))) {
        known = Optional.of(decode(field, values));
      } else {
        return null;
      }
      codings.put(slot, known);
    }
    return known.orElse(null);
  }

  private Coding decode(Field field, DictionaryValues values) {
    Vector entries = new BytesVector();
    values.dictionary().read(RowSelection.range(0, values.dictionarySize()), entries);
    LongValues nulls = source.nulls(field.id());
    if (nulls != null) {
      entries.appendNull();
    }
    return new Coding(entries, values.codes(), nulls);
  }
}
