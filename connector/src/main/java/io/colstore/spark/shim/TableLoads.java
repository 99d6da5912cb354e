package io.colstore.spark.shim;

import org.apache.spark.sql.execution.datasources.v2.V2SessionCatalog;

/** Spark's default catalog does not say why it asks a source for a table. */
public final class TableLoads {
  /** The catalog is at most this many frames above the caller. */
  private static final int DEPTH = 10;

  private static final StackWalker STACK =
      StackWalker.getInstance(StackWalker.Option.RETAIN_CLASS_REFERENCE);

  private TableLoads() {}

  /** Whether it was asked for an old version, which it is about to refuse. */
  public static boolean isTimeTravel() {
    return STACK.walk(
        frames ->
            frames
                .limit(DEPTH)
                .filter(frame -> frame.getDeclaringClass() == V2SessionCatalog.class)
                .filter(frame -> frame.getMethodName().equals("loadTable"))
                .map(frame -> frame.getMethodType().lastParameterType())
                .anyMatch(last -> last == String.class || last == long.class));
  }
}
