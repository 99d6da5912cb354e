package io.colstore.engine.expression;

import io.colstore.store.data.type.Type;
import io.colstore.store.data.vector.BytesVector;
import io.colstore.store.data.vector.LongVector;
import io.colstore.store.data.vector.Vector;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** Picks, for each row, one of several values of the call's type, which is not nested. */
public enum Conditional implements ScalarFunction {
  /** The operands are pairs of a condition and a value, and then the value for all other rows. */
  CASE,
  /** The first operand that is not NULL. */
  COALESCE;

  @Override
  public Kernel kernel(Call call) {
    int last = call.children().size() - 1;
    int[] values =
        IntStream.rangeClosed(0, last)
            .filter(index -> this == COALESCE || index % 2 == 1 || index == last)
            .toArray();
    LongVector picks = new LongVector();
    return node -> {
      picks.expect(node.rows());
      pick(node, values, picks.values());
      if (Arrays.stream(values).allMatch(index -> node.operand(index).isLongs())) {
        gatherLongs(node, values, picks.values());
      } else {
        gatherBytes(node, picks.values());
      }
      gatherNulls(node, values, picks.values());
    };
  }

  /** Finds the index of each row's operand. Earlier ones overwrite later ones. */
  private void pick(EvaluationNode node, int[] values, long[] picks) {
    int rows = node.rows();
    Arrays.fill(picks, 0, rows, node.arity() - 1);
    for (int i = values.length - 2; i >= 0; i--) {
      int index = values[i];
      EvaluationNode test = node.operand(this == CASE ? index - 1 : index);
      if (this == CASE && !test.vector().hasNulls()) {
        pickWhere(test.longs(), index, picks, rows);
      } else if (this == CASE) {
        pickWhere(test.longs(), test.vector(), index, picks, rows);
      } else {
        for (int row = 0; row < rows; row++) {
          picks[row] = test.isNull(row) ? picks[row] : index;
        }
      }
    }
  }

  private static void pickWhere(long[] truth, Vector nulls, long index, long[] picks, int rows) {
    for (int i = 0; i < rows; i++) {
      picks[i] ^= (picks[i] ^ index) & -(truth[i] & (nulls.isNull(i) ? 0 : 1));
    }
  }

  private boolean passes(EvaluationNode test, int row) {
    return !test.isNull(row) && (this == COALESCE || test.longs()[row] != 0);
  }

  private static void pickWhere(long[] truth, long index, long[] picks, int rows) {
    for (int i = 0; i < rows; i++) {
      picks[i] ^= (picks[i] ^ index) & -truth[i];
    }
  }

  private static void gatherLongs(EvaluationNode node, int[] values, long[] picks) {
    long[] out = node.newLongs();
    for (int index : values) {
      copyWhere(picks, index, node.operand(index).longs(), out, node.rows());
    }
  }

  private static void copyWhere(long[] picks, long index, long[] in, long[] out, int rows) {
    for (int i = 0; i < rows; i++) {
      out[i] ^= (out[i] ^ in[i]) & -LongLoops.equal(picks[i], index);
    }
  }

  private static void gatherBytes(EvaluationNode node, long[] picks) {
    BytesVector out = node.newBytes();
    boolean decimal = node.type() instanceof Type.Decimal;
    for (int row = 0; row < node.rows(); row++) {
      EvaluationNode source = node.operand((int) picks[row]);
      if (source.isNull(row)) {
        out.appendNull();
      } else if (decimal) {
        WideDecimals.append(out, source.words().high()[row], source.words().low()[row]);
      } else {
        out.append(source.bytes().data(), source.bytes().start(row), source.bytes().length(row));
      }
    }
  }

  private static void gatherNulls(EvaluationNode node, int[] values, long[] picks) {
    for (int index : values) {
      Vector source = node.operand(index).vector();
      for (int row = 0; source.hasNulls() && row < node.rows(); row++) {
        if (source.isNull(row) && picks[row] == index) {
          node.vector().setNull(row);
        }
      }
    }
  }

  @Override
  public int next(EvaluationNode node, int previous, int row) {
    if (previous < 0 || previous == node.arity() - 1) {
      return node.after(previous);
    }
    if (this == COALESCE) {
      return passes(node.operand(previous), row) ? -1 : previous + 1;
    }
    if (previous % 2 == 1) {
      return -1;
    }
    return passes(node.operand(previous), row) ? previous + 1 : previous + 2;
  }

  @Override
  public String text(Call call, List<String> operands) {
    if (this == COALESCE) {
      return ScalarFunction.super.text(call, operands);
    }
    StringBuilder text = new StringBuilder("CASE");
    for (int i = 0; i + 1 < operands.size(); i += 2) {
      text.append(" WHEN ").append(operands.get(i)).append(" THEN ").append(operands.get(i + 1));
    }
    return text + " ELSE " + operands.getLast() + " END";
  }
}
