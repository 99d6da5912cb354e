package io.colstore.store.maintenance.verify;

import io.colstore.store.format.log.Snapshot;
import io.colstore.store.io.Storage;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Checks the log of a table, and every file that a retained version needs. It trusts nothing that
 * this JVM has checked before, needs no table that opens, takes no lock and changes nothing.
 */
public final class Verifier {
  private Verifier() {}

  /** The faults of a table, or null if there is no trace of one. */
  public static @Nullable List<Fault> faults(Storage storage) {
    List<Fault> first = pass(storage);
    if (first == null || first.isEmpty()) {
      return first;
    }
    // A clean-up that runs meanwhile takes files away, but a later pass does not ask for those.
    List<Fault> second = pass(storage);
    if (second == null) {
      return null;
    }
    Set<String> suspects = first.stream().map(Fault::file).collect(Collectors.toSet());
    return second.stream().filter(fault -> suspects.contains(fault.file())).toList();
  }

  private static @Nullable List<Fault> pass(Storage storage) {
    FaultCollector faults = new FaultCollector(storage);
    LogCheck log = new LogCheck(storage, faults);
    if (log.isEmpty()) {
      return null;
    }
    ReferencedFiles data = new ReferencedFiles();
    Snapshot latest = log.run(data);
    data.check(storage, faults);
    if (latest != null && faults.list().isEmpty()) {
      RowCheck.run(storage, latest, faults);
    }
    return faults.list();
  }
}
