package io.colstore.engine.operator;

import static java.util.Objects.requireNonNull;

import io.colstore.engine.batch.Batch;
import io.colstore.engine.batch.ColumnSource;
import io.colstore.engine.batch.DictionaryCodes;
import io.colstore.engine.batch.VectorBuffer;
import io.colstore.engine.physical.Stage;
import io.colstore.engine.physical.StageInput;
import io.colstore.store.data.vector.RowSelection;
import io.colstore.store.data.vector.Vector;
import java.util.IdentityHashMap;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads a {@link StageInput.Union}: it hands on each batch of a branch, under other slots. */
final class UnionOperator implements SourceOperator, ColumnSource {
  private final StageInput.Union union;
  private final List<Pipeline> branches;
  private final OperatorContext context;
  private final Batch output;

  /** Some rows of the branch's batch, for each reader, so that no other rows are decoded. */
  private final IdentityHashMap<VectorBuffer, Batch> choices = new IdentityHashMap<>();

  private int branch;

  /** The branch of the latest morsel, and its number there until it has begun. */
  private int wanted;

  private int wantedMorsel = -1;
  private @Nullable Batch batch;

  /** It closes the branches. */
  UnionOperator(StageInput.Union union, List<Pipeline> branches, OperatorContext context) {
    this.union = union;
    this.branches = branches;
    this.context = context;
    output = context.newBatch();
  }

  @Override
  public int morsels() {
    return branches.stream().mapToInt(Pipeline::morsels).sum();
  }

  @Override
  public void begin(int morsel) {
    wantedMorsel = morsel;
    for (wanted = 0; wantedMorsel >= branches.get(wanted).morsels(); wanted++) {
      wantedMorsel -= branches.get(wanted).morsels();
    }
  }

  @Override
  public boolean end() {
    wanted = branches.size();
    return true;
  }

  @Override
  public @Nullable Batch next() {
    batch = null;
    // Morsels ascend, so an earlier branch gives what it kept back and lets go of its files.
    while (branch < wanted && (batch = branches.get(branch).nextKeptBack()) == null) {
      branches.get(branch++).close();
    }
    if (batch == null && branch < branches.size()) {
      if (wantedMorsel >= 0) {
        branches.get(branch).begin(wantedMorsel);
        wantedMorsel = -1;
      }
      batch = branches.get(branch).nextOfMorsel();
    }
    return batch == null ? null : output.of(this, RowSelection.range(0, batch.size()));
  }

  @Override
  public boolean has(int slot) {
    return union.slots().contains(slot);
  }

  private int source(int slot) {
    Stage stage = context.program().stages().get(union.branches().get(branch));
    return stage.outputs().get(union.slots().indexOf(slot));
  }

  private Batch choice(RowSelection rows, VectorBuffer reader) {
    int[] positions = rows.positions();
    return positions == null
        ? requireNonNull(batch)
        : choices
            .computeIfAbsent(reader, _ -> context.newBatch())
            .select(requireNonNull(batch), positions, rows.count());
  }

  @Override
  public Vector read(int slot, RowSelection rows, VectorBuffer buffer) {
    return choice(rows, buffer).column(source(slot));
  }

  @Override
  public @Nullable DictionaryCodes codes(int slot, RowSelection rows, VectorBuffer buffer) {
    return choice(rows, buffer).codes(source(slot));
  }

  @Override
  public void close() {
    branches.forEach(Pipeline::close);
  }
}
