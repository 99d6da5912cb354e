package io.colstore.store.format.column;

import io.colstore.store.data.predicate.FieldStatistics;
import io.colstore.store.data.type.Type;
import io.colstore.store.error.ColstoreException;
import io.colstore.store.format.encoding.LongValues;
import io.colstore.store.format.encoding.StoredValues;
import io.colstore.store.format.index.ColumnIndex;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Stored rows, for one thread: a segment, the delta, or a buffer. Each field, nested or not, has
 * streams of its own. A struct's fields have a row for each of the struct's; an array's element has
 * one for each element.
 *
 * <p>Each call for a stream may open a new reader, with buffers of its own, so a caller that reads
 * many batches keeps the one that it got.
 */
public interface RowSource {
  int rows();

  /** The type that a field had when these rows were written, or null if they do not have it. */
  @Nullable Type storedType(int field);

  /** 1 for each NULL row and 0 for the others; null if none is NULL. */
  @Nullable LongValues nulls(int field);

  /** The values of a leaf, of its stored type. */
  StoredValues values(int field);

  /** For an array or a map, where each row's elements start, and then where the last row's end. */
  LongValues offsets(int field);

  /** The statistics of each zone of {@link Matcher#MAX_ROWS} rows, of the stored type; or none. */
  default List<FieldStatistics> zones(int field) {
    return List.of();
  }

  default @Nullable ColumnIndex index(int field) {
    return null;
  }

  /** The error for rows that cannot be what they should. */
  default ColstoreException damaged(String fault) {
    return new ColstoreException("Stored rows are damaged: " + fault + ".");
  }

  /** Whether the rows ascend by this field, NULLs first. */
  default boolean isSortedBy(int field) {
    return false;
  }
}
