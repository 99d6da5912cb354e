package io.colstore.store.write.commit;

import io.colstore.memory.Kernels;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.vector.LongVector;
import io.colstore.store.format.definition.TableDefinition;
import io.colstore.store.format.encoding.Encodings;
import io.colstore.store.format.encoding.LongValues;
import io.colstore.store.format.encoding.ValueMatcher;
import io.colstore.store.format.log.DeltaState;
import io.colstore.store.io.ByteReader;
import io.colstore.store.io.ByteWriter;
import io.colstore.store.io.FileKind;
import io.colstore.store.io.Storage;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntUnaryOperator;
import org.roaringbitmap.RoaringBitmap;

/**
 * The {@code .moves} file of a merged segment: for each of its rows, the source and the position
 * that it had before. It is needed only while a change that was planned before the merge may still
 * commit.
 *
 * <pre>
 * header | delta's start | rows | sources | each row's source | each row's position | CRC32C (4)
 *
 * sources    segment A, the delta
 * row        0  1  2
 * source     0  1  0      row 2 was row 5 of segment A
 * position   3  0  5
 * </pre>
 */
public final class MovesFile {
  private MovesFile() {}

  /**
   * Writes the file, a column at a time.
   *
   * @param deltaStart the row that the delta began with when it was read
   * @param source gives each row's place in {@code sources}
   */
  public static void write(
      Storage storage,
      long target,
      long deltaStart,
      List<Long> sources,
      int rows,
      IntUnaryOperator source,
      IntUnaryOperator position) {
    ByteWriter out = FileKind.MOVES.start(target).writeUnsigned(deltaStart).writeUnsigned(rows);
    out.writeList(sources, (id, to) -> to.writeLong(id));
    for (IntUnaryOperator column : List.of(source, position)) {
      long[] values = new long[rows];
      Arrays.setAll(values, column::applyAsInt);
      Encodings.write(new LongVector(values, rows), Type.Primitive.INT, out);
    }
    FileKind.MOVES.write(storage, target, out);
  }

  /**
   * Takes those rows that went into the target out of {@code rows}, and returns their new
   * positions.
   *
   * @param deltaStart the row that positions in the delta count from
   */
  public static RoaringBitmap follow(
      Storage storage, long target, RowPositions rows, long deltaStart) {
    try (Storage.Blob blob = FileKind.MOVES.open(storage, target)) {
      ByteReader in = FileKind.MOVES.unseal(storage, target, blob);
      long shift = in.readUnsigned() - deltaStart;
      int count = in.readCount(TableDefinition.MAX_SEGMENT_ROWS);
      List<Long> sources = in.readList(ByteReader::readLong);
      List<RoaringBitmap> wanted = sources.stream().map(rows::of).toList();
      int delta = sources.indexOf(DeltaState.ID);
      LongValues source =
          (LongValues) Encodings.check(in, Type.Primitive.INT, count, Kernels.of(true));
      LongValues position =
          (LongValues) Encodings.check(in, Type.Primitive.INT, count, Kernels.of(true));
      long[] fromSource = new long[ValueMatcher.MAX_ROWS];
      long[] fromPosition = new long[ValueMatcher.MAX_ROWS];
      RoaringBitmap moved = new RoaringBitmap();
      for (int first = 0; first < count; first += ValueMatcher.MAX_ROWS) {
        int batch = Math.min(ValueMatcher.MAX_ROWS, count - first);
        source.read(first, batch, fromSource, 0);
        position.read(first, batch, fromPosition, 0);
        for (int i = 0; i < batch; i++) {
          long old = fromPosition[i] + (fromSource[i] == delta ? shift : 0);
          in.require(fromSource[i] >= 0 && fromSource[i] < wanted.size(), "a row has no source");
          RoaringBitmap positions = wanted.get((int) fromSource[i]);
          if (old >= 0 && old <= Integer.MAX_VALUE && positions.contains((int) old)) {
            positions.remove((int) old);
            moved.add(first + i);
          }
        }
      }
      return moved;
    }
  }
}
