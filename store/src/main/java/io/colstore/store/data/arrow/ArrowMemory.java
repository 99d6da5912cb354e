package io.colstore.store.data.arrow;

import io.colstore.store.error.ColstoreException;
import org.apache.arrow.memory.BufferAllocator;
import org.apache.arrow.memory.RootAllocator;

/** Arrow's allocators need JVM flags, and without them fail with errors that do not all say so. */
public final class ArrowMemory {
  private static volatile boolean works;

  private ArrowMemory() {}

  /** Refuses a JVM in which Arrow cannot allocate, and names the flags. */
  public static void check() {
    if (works) {
      return;
    }
    String advice =
        "Apache Arrow cannot allocate memory in this JVM. Start Java with"
            + " --add-opens=java.base/java.nio=ALL-UNNAMED --sun-misc-unsafe-memory-access=allow";
    if (!Object.class.getModule().isOpen("java.nio", BufferAllocator.class.getModule())) {
      throw new ColstoreException(advice);
    }
    try {
      new RootAllocator().close();
    } catch (RuntimeException | LinkageError e) {
      throw new ColstoreException(advice, e);
    }
    works = true;
  }
}
