package io.colstore.store.read.scan;

import java.util.concurrent.atomic.LongAdder;

/** What a scan has done so far. For one thread. */
public final class ScanCounts {
  long rowsScanned;
  long indexLookups;

  /** The threads that read ahead add to it too. */
  final LongAdder remoteRequests = new LongAdder();

  /** The rows that neither statistics nor an index ruled out. */
  public long rowsScanned() {
    return rowsScanned;
  }

  public long indexLookups() {
    return indexLookups;
  }

  /** The requests for segments that a remote storage has answered. */
  public long remoteRequests() {
    return remoteRequests.sum();
  }
}
