package io.colstore.spark.convert.expression;

import io.colstore.engine.batch.VectorBuffer;
import io.colstore.engine.expression.ExternalFunction;
import io.colstore.engine.operator.hash.KeyHashTable;
import io.colstore.engine.operator.hash.KeyIndex;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.vector.RowSelection;
import io.colstore.store.data.vector.StructVector;
import io.colstore.store.data.vector.Vector;
import java.lang.ref.SoftReference;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Computes a function once for each different row of operands, for as long as those repeat. The
 * garbage collector may take what it remembers.
 */
final class MemoizedEvaluator implements ExternalFunction.Evaluator {
  private static final int MAX_ENTRIES = 1 << 18;
  private static final long MAX_BYTES = 32 << 20;

  /** The operands that have come, and the result for each. */
  private static final class Memory {
    final KeyHashTable operands;
    final Vector results;
    long resultBytes;
    long rowsAsked;

    Memory(Vector[] like, Type result) {
      operands = new KeyHashTable(like);
      results = Vector.of(result);
    }
  }

  private final ExternalFunction.Evaluator function;
  private final Type result;
  private final KeyIndex.Scratch scratch = new KeyIndex.Scratch();
  private final VectorBuffer output = new VectorBuffer();
  private SoftReference<@Nullable Memory> kept = new SoftReference<>(null);
  private boolean repeats = true;

  /** The operands must be leaves. */
  MemoizedEvaluator(ExternalFunction.Evaluator function, Type result) {
    this.function = function;
    this.result = result;
  }

  @Override
  public Vector apply(StructVector rows) {
    if (!repeats || rows.size() == 0) {
      return function.apply(rows);
    }
    Vector[] operands = rows.children().toArray(Vector[]::new);
    Memory memory = memory(operands);
    int known = memory.operands.size();
    int[] numbers = output.ints(rows.size());
    memory.operands.add(operands, rows.size(), numbers, scratch);
    memory.rowsAsked += rows.size();
    RowSelection added = RowSelection.range(known, memory.operands.size() - known);
    if (added.count() > 0) {
      List<Vector> fresh =
          memory.operands.columns().stream()
              .map(column -> new VectorBuffer().gather(column, added))
              .toList();
      Vector results = function.apply(StructVector.over(fresh, added.count()));
      memory.results.append(results, RowSelection.range(0, added.count()));
      memory.resultBytes += results.bytes();
    }
    // Only now does each of its entries have a result.
    kept = new SoftReference<>(memory);
    return output.gather(memory.results, RowSelection.at(numbers, rows.size()));
  }

  /** Takes what is remembered, or starts again if that is full. */
  private Memory memory(Vector[] like) {
    Memory memory = kept.get();
    kept.clear();
    if (memory != null
        && (memory.operands.size() >= MAX_ENTRIES
            || memory.operands.bytes() + memory.resultBytes > MAX_BYTES)) {
      repeats = memory.rowsAsked >= 2L * memory.operands.size();
      memory = null;
    }
    return memory != null ? memory : new Memory(like, result);
  }
}
