package io.colstore.engine.expression;

import io.colstore.store.data.type.Type;
import io.colstore.store.data.vector.StructVector;
import io.colstore.store.data.vector.Vector;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Stream;

/** Brings the values of some expressions into their stored form, for one thread. */
public final class StoredForms {
  private final List<Type> types;
  private final List<WideDecimals> wide;

  public StoredForms(List<? extends Expression> expressions) {
    types = expressions.stream().map(Expression::type).toList();
    wide = Stream.generate(WideDecimals::new).limit(types.size()).toList();
  }

  /** The values of each expression as the columns of a batch, valid until the next call. */
  public StructVector of(IntFunction<Vector> values, int rows) {
    List<Vector> columns = new ArrayList<>();
    for (int i = 0; i < types.size(); i++) {
      columns.add(wide.get(i).stored(values.apply(i), types.get(i)));
    }
    return StructVector.over(columns, rows);
  }
}
