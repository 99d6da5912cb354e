package io.colstore.store.write.load;

import io.colstore.store.data.vector.BytesVector;
import io.colstore.store.data.vector.LongVector;
import io.colstore.store.data.vector.StructVector;
import io.colstore.store.data.vector.Vector;
import io.colstore.store.format.definition.TableDefinition;
import java.util.List;
import java.util.Objects;
import java.util.zip.CRC32C;

/** A hash of rows, which tells whether a query has given the same ones twice. For one thread. */
public final class RowDigest {
  private static final long MIX = 0x9E3779B97F4A7C15L;

  private final boolean ordered;
  private final CRC32C checksum = new CRC32C();
  private long value;

  /** The rows' order counts only if it can decide which range gets the winner of a primary key. */
  public RowDigest(TableDefinition definition) {
    List<Integer> key = definition.keys().primary();
    ordered =
        !definition.sequence().isEmpty()
            && !(key.containsAll(definition.keys().sort())
                && definition.keys().partitions().stream()
                    .allMatch(by -> key.contains(by.field())));
  }

  public void add(StructVector batch) {
    long[] hashes = new long[batch.size()];
    for (Vector column : batch.children()) {
      for (int row = 0; row < hashes.length; row++) {
        hashes[row] = mix(hashes[row], hash(column, row));
      }
    }
    for (long hash : hashes) {
      value = ordered ? mix(value, hash) : value + hash;
    }
  }

  public long value() {
    return value;
  }

  private long hash(Vector column, int row) {
    if (column.isNull(row)) {
      return MIX;
    }
    if (column instanceof BytesVector text) {
      checksum.reset();
      checksum.update(text.data(), text.start(row), text.length(row));
      return checksum.getValue();
    }
    return column instanceof LongVector numbers
        ? numbers.getLong(row)
        : Objects.hashCode(column.get(row));
  }

  private static long mix(long hash, long next) {
    long mixed = (hash + next + 1) * MIX;
    return mixed ^ (mixed >>> 29);
  }
}
