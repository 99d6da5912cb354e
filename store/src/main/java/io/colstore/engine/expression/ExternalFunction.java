package io.colstore.engine.expression;

import io.colstore.store.data.vector.StructVector;
import io.colstore.store.data.vector.Vector;

/**
 * A function that the engine's caller computes, which is how an expression runs that has no kernel.
 * Its operands and its result may have any type.
 *
 * <p>It throws its own errors at once. So a call that can fail must be a whole expression, and its
 * operands must not be able to.
 */
public interface ExternalFunction extends ScalarFunction {
  /** Computes batches for one thread. */
  interface Evaluator {
    /** A value for each row, valid until the next call. All values are in their stored form. */
    Vector apply(StructVector operands);
  }

  Evaluator evaluator();

  @Override
  default Kernel kernel(Call call) {
    Evaluator evaluator = evaluator();
    StoredForms forms = new StoredForms(call.children());
    return node ->
        node.share(evaluator.apply(forms.of(index -> node.operand(index).vector(), node.rows())));
  }

  @Override
  default boolean canFault(Call call) {
    return true;
  }
}
