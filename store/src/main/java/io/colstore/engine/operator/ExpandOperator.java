package io.colstore.engine.operator;

import static java.util.Objects.requireNonNull;

import io.colstore.engine.batch.Batch;
import io.colstore.engine.batch.ColumnSource;
import io.colstore.engine.batch.DictionaryCodes;
import io.colstore.engine.batch.VectorBuffer;
import io.colstore.engine.expression.Expression;
import io.colstore.engine.physical.Step;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.vector.BytesVector;
import io.colstore.store.data.vector.RowSelection;
import io.colstore.store.data.vector.Vector;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Runs a {@link Step.Expand}: it hands each batch on several times, under other slots.
 *
 * <p>For {@code ROLLUP (country, city)}, whose last output tells the grouping sets apart:
 *
 * <pre>
 * input        turn   output
 * Peru, Lima   0      Peru, Lima, 0
 *              1      Peru, NULL, 1
 *              2      NULL, NULL, 3
 * </pre>
 */
final class ExpandOperator implements Operator, ColumnSource {
  /** Copying a larger dictionary takes longer than its codes are likely to save. */
  private static final int MAX_ENTRIES = 1 << 16;

  /** A source's dictionary with a NULL after its last entry. */
  private record Padded(Object source, Vector entries) {}

  private final Operator input;
  private final Step.Expand step;
  private final Batch output;

  /** For each output that is one string or else NULL, the slot of that string. */
  private final Map<Integer, Integer> strings = new HashMap<>();

  private final Map<Integer, Padded> dictionaries = new HashMap<>();
  private @Nullable Batch batch;
  private int turn;

  ExpandOperator(Operator input, Step.Expand step, OperatorContext context) {
    this.input = input;
    this.step = step;
    output = context.newBatch();
    List<Expression> slots = context.program().slots();
    for (int slot : step.outputs()) {
      Expression missing = new Expression.Literal(null, slots.get(slot).type());
      List<Integer> values =
          step.sources().stream()
              .map(sources -> sources.get(step.outputs().indexOf(slot)))
              .filter(source -> !slots.get(source).equals(missing))
              .distinct()
              .toList();
      if (values.size() == 1 && missing.type() == Type.Primitive.STRING) {
        strings.put(slot, values.getFirst());
      }
    }
  }

  @Override
  public @Nullable Batch next() {
    if (batch == null || ++turn == step.sources().size()) {
      batch = input.next();
      turn = 0;
    }
    return batch == null ? null : output.of(this, RowSelection.range(0, batch.size()));
  }

  @Override
  public boolean has(int slot) {
    return step.outputs().contains(slot);
  }

  private int source(int slot) {
    return step.sources().get(turn).get(step.outputs().indexOf(slot));
  }

  @Override
  public Vector read(int slot, RowSelection rows, VectorBuffer buffer) {
    Vector all = requireNonNull(batch).column(source(slot));
    return rows.positions() == null ? all : buffer.gather(all, rows);
  }

  /** A string has the same codes in every turn, so that its groups are found by direct address. */
  @Override
  @SuppressWarnings("ReferenceEquality") // A space is known by its identity.
  public @Nullable DictionaryCodes codes(int slot, RowSelection rows, VectorBuffer buffer) {
    Integer string = strings.get(slot);
    DictionaryCodes codes = string == null ? null : requireNonNull(batch).codes(string);
    if (string == null || codes == null || codes.dictionary().size() > MAX_ENTRIES) {
      return null;
    }
    Padded padded = dictionaries.get(slot);
    if (padded == null || padded.source != codes.space()) {
      padded = new Padded(codes.space(), new BytesVector());
      padded.entries.append(codes.dictionary(), RowSelection.range(0, codes.dictionary().size()));
      padded.entries.appendNull();
      dictionaries.put(slot, padded);
    }
    if (source(slot) == string) {
      return new DictionaryCodes(padded, padded.entries, buffer.compose(codes.rows(), rows));
    }
    int[] nulls = buffer.ints(rows.count());
    Arrays.fill(nulls, 0, rows.count(), padded.entries.size() - 1);
    return new DictionaryCodes(padded, padded.entries, RowSelection.at(nulls, rows.count()));
  }
}
