package io.colstore.memory;

import java.lang.foreign.MemorySegment;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;

/**
 * A lease on a mapped file, which stays mapped while the lease is open. The caller of {@link
 * MappedFiles#open} closes it, from any thread.
 */
public final class Mapping implements AutoCloseable {
  private final MappedFiles owner;
  private final MappedFile file;
  private final AtomicBoolean closed = new AtomicBoolean();

  Mapping(MappedFiles owner, MappedFile file) {
    this.owner = owner;
    this.file = file;
  }

  /** The whole file, read-only. */
  public MemorySegment bytes() {
    return leased().bytes;
  }

  /**
   * The object of this type that all leases on the mapping share, made on first use. It may refer
   * to {@link #bytes}, but not to this lease, which it outlives.
   */
  public <T> T attachment(Class<T> type, Supplier<T> make) {
    return leased().attachments.get(type, make);
  }

  /** Ends the lease. Further calls do nothing. */
  @Override
  public void close() {
    if (closed.compareAndSet(false, true)) {
      owner.release(file);
    }
  }

  private MappedFile leased() {
    if (closed.get()) {
      throw new IllegalStateException("The mapping of " + file.path + " is closed.");
    }
    return file;
  }
}
