package io.colstore.store.maintenance.verify;

import io.colstore.store.error.ColstoreException;
import io.colstore.store.error.DamagedFileException;
import io.colstore.store.io.Storage;
import java.io.UncheckedIOException;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The faults that one pass over a table has found. */
final class FaultCollector {
  private final Storage storage;
  private final Set<Fault> found = new LinkedHashSet<>();

  FaultCollector(Storage storage) {
    this.storage = storage;
  }

  void add(String name, String fault) {
    String file = storage.describe(name);
    found.add(new Fault(file, String.valueOf(new DamagedFileException(file, fault).getMessage())));
  }

  /** Runs a check of one file, and says whether it passed. */
  boolean check(String name, Runnable check) {
    if (Thread.currentThread().isInterrupted()) {
      throw new CancellationException("The check of " + storage.location() + " was interrupted.");
    }
    try {
      check.run();
      return true;
    } catch (ColstoreException | UncheckedIOException e) {
      found.add(new Fault(storage.describe(name), String.valueOf(e.getMessage())));
      return false;
    }
  }

  /** Reads one file; null if that finds a fault. */
  <T> @Nullable T read(String name, Supplier<@Nullable T> read) {
    AtomicReference<@Nullable T> result = new AtomicReference<>();
    check(name, () -> result.set(read.get()));
    return result.get();
  }

  List<Fault> list() {
    return List.copyOf(found);
  }
}
