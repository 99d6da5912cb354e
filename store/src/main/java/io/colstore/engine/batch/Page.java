package io.colstore.engine.batch;

import io.colstore.store.data.vector.RowSelection;
import io.colstore.store.data.vector.Vector;
import java.nio.ByteBuffer;
import java.util.List;

/**
 * Some rows of a stage's result, all of one partition. They never change, so threads share them.
 */
public interface Page {
  int rows();

  /** About how much memory they take when decoded. */
  long decodedBytes();

  /** Appends the rows to a vector for each column. */
  void appendTo(List<Vector> columns);

  /** The rows as {@link PageCodec} packs them. */
  ByteBuffer packed();

  /** The last rows of a result, or all of a small one, are not worth packing. */
  record Decoded(MaterializedRows content, long decodedBytes) implements Page {
    @Override
    public int rows() {
      return content.rows();
    }

    @Override
    public ByteBuffer packed() {
      return new PageCodec(true).pack(content);
    }

    @Override
    public void appendTo(List<Vector> columns) {
      for (int i = 0; i < columns.size(); i++) {
        MaterializedRows.checkRoom(columns.get(i), content.columns().get(i).bytes());
        columns.get(i).append(content.columns().get(i), RowSelection.range(0, content.rows()));
      }
    }
  }
}
