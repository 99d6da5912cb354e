package io.colstore.engine.batch;

import io.colstore.engine.expression.Expression;
import io.colstore.engine.expression.ExpressionEvaluator;
import io.colstore.store.data.vector.Vector;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/** Computes a slot. A function of one column that has codes is computed once for each entry. */
final class ComputedColumn {
  private final ExpressionEvaluator byRow;
  private final ExpressionEvaluator byEntry;

  /** The one column that it reads, or -1. Entries that no row uses must not be able to fail. */
  private final int input;

  private @Nullable Object space;
  private long rowsAsked;
  private @Nullable Vector entries;

  ComputedColumn(Expression expression) {
    byRow = ExpressionEvaluator.of(expression);
    byEntry = ExpressionEvaluator.of(expression);
    BitSet columns = expression.columns();
    input = columns.cardinality() == 1 && !expression.canFail() ? columns.nextSetBit(0) : -1;
  }

  Vector values(Batch batch, VectorBuffer buffer) {
    DictionaryCodes codes = codes(batch);
    return codes == null
        ? byRow.evaluate(batch::column, batch.size())
        : buffer.gather(codes.dictionary(), codes.rows());
  }

  @SuppressWarnings("ReferenceEquality") // A space is known by its identity.
  @Nullable DictionaryCodes codes(Batch batch) {
    DictionaryCodes codes = input < 0 ? null : batch.codes(input);
    if (codes == null || codes.dictionary().size() > DictionaryCodes.MAX_ENTRIES) {
      return null;
    }
    if (codes.space() != space) {
      space = codes.space();
      rowsAsked = 0;
      entries = null;
    }
    rowsAsked += batch.size();
    if (entries == null && rowsAsked >= codes.dictionary().size()) {
      entries = byEntry.evaluate(_ -> codes.dictionary(), codes.dictionary().size());
    }
    return entries == null ? null : new DictionaryCodes(codes.space(), entries, codes.rows());
  }
}
