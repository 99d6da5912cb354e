package io.colstore.engine.operator.aggregate;

import io.colstore.engine.expression.StoredForms;
import io.colstore.engine.logical.AggregateFunction;
import io.colstore.store.data.vector.StructVector;
import io.colstore.store.data.vector.Vector;
import java.util.List;

/** An {@link AggregateFunction} for each group. It needs no counts. */
record FunctionAccumulator(AggregateFunction.States states, StoredForms forms)
    implements Accumulator {
  @Override
  public void grow(int capacity) {
    states.grow(capacity);
  }

  @Override
  public long bytes() {
    return states.bytes();
  }

  @Override
  public void count(int[] groups, int count, int change) {}

  @Override
  public void add(List<Vector> arguments, int[] groups, int count, boolean single) {
    states.add(forms.of(arguments::get, count), groups);
  }

  @Override
  public void merge(List<Vector> buffers, int[] groups, int count, boolean single) {
    states.merge(StructVector.over(buffers, count), groups);
  }

  @Override
  public List<Vector> finish(long[] rows, int groups, boolean partial) {
    return partial ? states.buffers(groups) : List.of(states.results(groups));
  }
}
