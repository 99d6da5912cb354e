package io.colstore.memory;

/** Thrown when a request for off-heap memory does not fit the {@link MemoryBudget}. */
public final class MemoryLimitException extends RuntimeException {
  MemoryLimitException(long requested, long used, long limit) {
    super(
        "colstore needs "
            + requested
            + " more bytes of off-heap memory, but "
            + used
            + " of the "
            + limit
            + " bytes allowed are in use. Raise "
            + MemoryBudget.SETTING
            + ".");
  }
}
