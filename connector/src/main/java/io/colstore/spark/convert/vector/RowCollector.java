package io.colstore.spark.convert.vector;

import io.colstore.spark.convert.type.SparkTypes;
import io.colstore.store.data.type.Field;
import io.colstore.store.data.vector.StructVector;
import java.util.List;
import java.util.function.Consumer;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.UnsafeProjection;
import org.apache.spark.sql.catalyst.expressions.UnsafeRow;
import org.jspecify.annotations.Nullable;

/** Collects Spark's rows into a batch of the store. Used by one thread. */
public final class RowCollector {
  private static final int MAX_ROWS = 2048;
  private static final int MAX_BYTES = 4 << 20;

  private final List<Field> fields;
  private final StructVector batch;
  private final VectorAppender[] appenders;
  private @Nullable UnsafeProjection toUnsafe;
  private long bytes;

  public RowCollector(List<Field> fields) {
    this.fields = fields;
    batch = new StructVector(fields);
    appenders = VectorAppender.of(fields, batch);
  }

  /** Copies a row that has the fields in their order. */
  public void add(InternalRow row) {
    UnsafeRow unsafe = row instanceof UnsafeRow already ? already : toUnsafe(row);
    for (int i = 0; i < appenders.length; i++) {
      appenders[i].append(unsafe, i);
    }
    batch.extend(1);
    bytes += unsafe.getSizeInBytes();
  }

  public boolean isFull() {
    return batch.size() >= MAX_ROWS || bytes >= MAX_BYTES;
  }

  /** Hands over the rows, if there are any, and forgets them. */
  public void drainTo(Consumer<StructVector> consumer) {
    if (batch.size() > 0) {
      consumer.accept(batch);
      clear();
    }
  }

  /** The rows so far. */
  public StructVector rows() {
    return batch;
  }

  public void clear() {
    batch.clear();
    bytes = 0;
  }

  private UnsafeRow toUnsafe(InternalRow row) {
    if (toUnsafe == null) {
      toUnsafe = UnsafeProjection.create(SparkTypes.struct(fields));
    }
    return toUnsafe.apply(row);
  }
}
