package io.colstore.engine.operator;

import io.colstore.engine.batch.Batch;
import io.colstore.engine.operator.hash.KeyHashes;
import io.colstore.engine.physical.StageInput;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads the result of an earlier stage. */
final class MaterializedSourceOperator implements SourceOperator {
  private final StageInput.Materialized input;
  private final List<Long> cuts;
  private final OperatorContext context;
  private final BatchEmitter rows;
  private final Batch share;
  private final long[] hashes = new long[Batch.MAX_ROWS];
  private final int[] chosen = new int[Batch.MAX_ROWS];
  private int morsel;

  /** With cuts, the earlier stage is local and gives the rows of one morsel at a time. */
  MaterializedSourceOperator(
      StageInput.Materialized input, List<Long> cuts, OperatorContext context) {
    this.input = input;
    this.cuts = cuts;
    this.context = context;
    rows = new BatchEmitter(input.slots(), context);
    share = context.newBatch();
  }

  @Override
  public int morsels() {
    return cuts.isEmpty() ? input.shares() : cuts.size() + 1;
  }

  @Override
  public void begin(int morsel) {
    this.morsel = morsel;
    rows.start(context.results().apply(input.stage()).materialized());
  }

  @Override
  public @Nullable Batch next() {
    for (Batch batch = rows.next(); batch != null; batch = rows.next()) {
      if (!cuts.isEmpty() || input.shares() == 1) {
        return batch;
      }
      KeyHashes.of(batch.keys(input.shareBy()), batch.size(), hashes);
      int count = 0;
      for (int i = 0; i < batch.size(); i++) {
        chosen[count] = i;
        // The low half, since hash tables place by the high one.
        int other = (int) (((hashes[i] & 0xFFFFFFFFL) * input.shares()) >>> 32) ^ morsel;
        count += (other - 1) >>> 31;
      }
      if (count > 0) {
        return share.select(batch, chosen, count);
      }
    }
    return null;
  }
}
