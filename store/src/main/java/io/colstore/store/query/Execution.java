package io.colstore.store.query;

import java.util.List;

/**
 * One run of a query in tasks, on the driver. Closing it frees at once what its tasks share in this
 * JVM. That is optional: any JVM frees it when all tasks have ended there, when one fails, or after
 * a short idle time, and a task that comes later computes it again.
 */
public final class Execution implements AutoCloseable {
  private Execution() {}

  /** At least one task. Each can run in any JVM, at any time, any number of times. */
  public List<QueryTask> tasks() {
    throw new UnsupportedOperationException();
  }

  /** The result of a gathered query, from what each task collected. */
  public Batches finish(List<byte[]> collected, Worker worker) {
    throw new UnsupportedOperationException();
  }

  @Override
  public void close() {}
}
