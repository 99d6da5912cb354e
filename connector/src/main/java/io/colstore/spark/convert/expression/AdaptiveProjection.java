package io.colstore.spark.convert.expression;

import java.util.List;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.UnsafeProjection;
import org.jspecify.annotations.Nullable;

/** A projection for one thread, which is interpreted until its rows repay compiling it. */
final class AdaptiveProjection {
  private final List<Expression> bound;
  private @Nullable UnsafeProjection projection;
  private long rows;

  AdaptiveProjection(List<Expression> bound) {
    this.bound = bound;
  }

  /** The projection for so many more rows. */
  UnsafeProjection next(int count) {
    boolean wasInterpreted = rows <= RowFunctions.INTERPRETED_ROWS;
    rows += count;
    if (projection == null || (wasInterpreted && rows > RowFunctions.INTERPRETED_ROWS)) {
      projection = RowFunctions.projection(bound, rows);
    }
    return projection;
  }
}
