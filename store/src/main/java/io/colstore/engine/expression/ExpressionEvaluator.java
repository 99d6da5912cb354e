package io.colstore.engine.expression;

import io.colstore.store.data.vector.LongVector;
import io.colstore.store.data.vector.Vector;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;

/**
 * Computes expressions over batches of rows, each distinct subexpression once. It is used by one
 * thread. A result is valid until the next batch and must not be changed: it is a vector that the
 * evaluator reuses, or an input column.
 *
 * <p><b>A decimal of more than 18 digits comes in either of two forms</b>, which may differ from
 * batch to batch: a {@link LongVector} of unscaled values, or the stored 16 bytes in a {@link
 * BytesVector}. Inputs may have either form too. {@link WideDecimals} converts.
 *
 * <p>Every node is computed for every row, and notes the rows where it faults. A fault is raised
 * only if evaluating that row alone, with short circuits, would have reached it. So the error is
 * the one that an engine which works row by row meets first.
 */
public final class ExpressionEvaluator {
  /** Operands come before their users. */
  private final EvaluationNode[] nodes;

  private final EvaluationNode[] roots;
  private final Vector[] results;
  private final BitSet faults = new BitSet();

  private ExpressionEvaluator(List<? extends Expression> expressions) {
    Map<Expression, EvaluationNode> known = new LinkedHashMap<>();
    roots = expressions.stream().map(root -> compile(root, known)).toArray(EvaluationNode[]::new);
    nodes = known.values().toArray(EvaluationNode[]::new);
    results = new Vector[roots.length];
  }

  public static ExpressionEvaluator of(Expression expression) {
    return new ExpressionEvaluator(List.of(expression));
  }

  /** An evaluator for {@link #evaluateAll}. */
  public static ExpressionEvaluator of(List<? extends Expression> expressions) {
    return new ExpressionEvaluator(expressions);
  }

  private static EvaluationNode compile(
      Expression expression, Map<Expression, EvaluationNode> known) {
    EvaluationNode node = known.get(expression);
    if (node == null) {
      EvaluationNode[] operands = new EvaluationNode[expression.children().size()];
      for (int i = 0; i < operands.length; i++) {
        operands[i] = compile(expression.children().get(i), known);
      }
      node = new EvaluationNode(expression, operands);
      known.put(expression, node);
    }
    return node;
  }

  /**
   * The values of the first expression.
   *
   * @param columns gives the input column of an index, with {@code rows} rows; it is asked once for
   *     each column that is read
   * @throws EvaluationException if a row has no result
   */
  public Vector evaluate(IntFunction<Vector> columns, int rows) {
    return evaluateAll(columns, rows)[0];
  }

  /** The values of all expressions, in order, in an array that is reused. */
  public Vector[] evaluateAll(IntFunction<Vector> columns, int rows) {
    faults.clear();
    for (EvaluationNode node : nodes) {
      node.run(columns, rows);
      node.addFaultsTo(faults);
    }
    for (int row = faults.nextSetBit(0); row >= 0; row = faults.nextSetBit(row + 1)) {
      for (EvaluationNode root : roots) {
        root.raiseFault(row);
      }
    }
    for (int i = 0; i < roots.length; i++) {
      results[i] = roots[i].vector();
    }
    return results;
  }

  /**
   * Lists, in ascending order, the rows for which a BOOLEAN expression is true.
   *
   * @param out has room for {@code rows} entries
   * @return how many there are
   */
  public int select(IntFunction<Vector> columns, int rows, int[] out) {
    LongVector truth = (LongVector) evaluate(columns, rows);
    int count = positions(truth.values(), rows, out);
    return truth.hasNulls() ? withoutNulls(truth, out, count) : count;
  }

  private static int positions(long[] truth, int rows, int[] out) {
    int count = 0;
    for (int row = 0; row < rows; row++) {
      out[count] = row;
      count += (int) truth[row] & 1;
    }
    return count;
  }

  private static int withoutNulls(Vector vector, int[] rows, int count) {
    int kept = 0;
    for (int i = 0; i < count; i++) {
      int row = rows[i];
      rows[kept] = row;
      kept += vector.isNull(row) ? 0 : 1;
    }
    return kept;
  }
}
