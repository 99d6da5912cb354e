package io.colstore.engine.expression;

import java.io.Serializable;
import java.util.List;
import java.util.Locale;

/** What a {@link Call} does. Functions are enums or records, so they are equal by value. */
public interface ScalarFunction extends Serializable {
  /** Computes a node from its operands, for all rows of a batch. It may keep scratch space. */
  interface Kernel {
    void run(EvaluationNode node);
  }

  /** A kernel for one evaluator. */
  Kernel kernel(Call call);

  /** Whether some operands of the call's types overflow or have no result. */
  default boolean canFault(Call call) {
    return false;
  }

  /** Whether it runs a user's code, which expects to be in a task and to see only wanted rows. */
  default boolean isUserCode() {
    return false;
  }

  /**
   * The operand that an engine which works row by row computes after the given one, or -1 if it
   * needs no more. It decides which faults count. Most functions stop at the first NULL.
   *
   * @param previous -1 at the start
   */
  default int next(EvaluationNode node, int previous, int row) {
    return previous >= 0 && node.operand(previous).isNull(row) ? -1 : node.after(previous);
  }

  /** The text of operands with a symbol between them. */
  static String infix(String symbol, List<String> operands) {
    return "(" + String.join(" " + symbol + " ", operands) + ")";
  }

  /** The text for EXPLAIN, given that of the operands. */
  default String text(Call call, List<String> operands) {
    return toString().toLowerCase(Locale.ROOT) + "(" + String.join(", ", operands) + ")";
  }
}
