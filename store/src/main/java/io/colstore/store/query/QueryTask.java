package io.colstore.store.query;

import io.colstore.store.pipeline.Pipeline;
import io.colstore.store.scan.Slice;
import io.colstore.store.stage.Input;
import io.colstore.store.stage.Program;
import java.io.Serializable;
import java.util.List;
import java.util.UUID;

/** The share of a query that one thread runs. Tasks that meet in a JVM build its joins together. */
public final class QueryTask implements Serializable {
  private static final long serialVersionUID = 1;

  private final UUID execution;
  private final Program program;
  private final int index;
  private final int count;

  /** Taking turns balances the work; taking a stretch lets each JVM fetch fewer files. */
  private final boolean interleaved;

  QueryTask(UUID execution, Program program, int index, int count, boolean interleaved) {
    this.execution = execution;
    this.program = program;
    this.index = index;
    this.count = count;
    this.interleaved = interleaved;
  }

  /** About which slices of a remote table this task reads as its own share. */
  public List<Slice> remoteSlices() {
    if (!(program.stages().get(program.split()).input() instanceof Input.Scan scan)
        || !scan.storage().isRemote()) {
      return List.of();
    }
    long parts = scan.parts().size();
    return scan
        .parts()
        .subList((int) (parts * index / count), (int) Math.ceilDiv(parts * (index + 1), count))
        .stream()
        .map(Input.Part::slice)
        .toList();
  }

  /** This task's rows of a query that is not gathered. */
  public ResultBatches open(Worker worker) {
    return batches(worker);
  }

  /** This task's partial result of a gathered query. */
  public byte[] collect(Worker worker) {
    try (StageBatches batches = batches(worker)) {
      return batches.toBytes();
    }
  }

  private StageBatches batches(Worker worker) {
    Lease lease = Lease.take(execution, count);
    return new StageBatches(
        program,
        program.split(),
        Pipeline.Morsels.share(index, count, interleaved),
        lease.stages(),
        worker,
        lease::release);
  }
}
