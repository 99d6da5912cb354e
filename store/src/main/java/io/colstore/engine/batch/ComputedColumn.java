package io.colstore.engine.batch;

import io.colstore.engine.expression.Expression;
import io.colstore.engine.expression.ExpressionEvaluator;
import io.colstore.store.data.vector.Vector;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/** Computes a slot. A function of one column that has codes is computed once for each entry. */
final class ComputedColumn {
  private final ExpressionEvaluator byRow;
  private final Expression expression;
  private @Nullable ExpressionEvaluator byEntry;

  /** The one column that it reads, or -1. */
  private int input;

  private @Nullable Object space;
  private long rowsAsked;
  private @Nullable Vector entries;

  ComputedColumn(Expression expression) {
    this.expression = expression;
    byRow = ExpressionEvaluator.of(expression);
    BitSet columns = expression.columns();
    input = columns.cardinality() == 1 && !expression.hasUserCode() ? columns.nextSetBit(0) : -1;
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
    if (codes == null) {
      return null;
    }
    if (codes.space() != space) {
      space = codes.space();
      rowsAsked = 0;
      entries = null;
    }
    rowsAsked += batch.size();
    // The rows that are held in memory are their own dictionary, and seldom repeat.
    int size = codes.dictionary().size();
    boolean repaid =
        space instanceof ColumnSource
            ? rowsAsked > size
            : DictionaryCodes.isRepaid(size, rowsAsked);
    if (entries == null && repaid) {
      entries = ofEntries(codes.dictionary());
    }
    return entries == null ? null : new DictionaryCodes(codes.space(), entries, codes.rows());
  }

  /** Null if some entry fails. No row may have that entry, so rows are computed from then on. */
  private @Nullable Vector ofEntries(Vector dictionary) {
    if (byEntry == null) {
      byEntry = ExpressionEvaluator.of(expression);
    }
    try {
      return byEntry.evaluate(_ -> dictionary, dictionary.size());
    } catch (Exception _) {
      input = -1;
      return null;
    }
  }
}
