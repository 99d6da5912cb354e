package io.colstore.store.read.scan;

import io.colstore.memory.Kernels;
import io.colstore.store.data.arrow.ArrowRows;
import io.colstore.store.format.column.CloseableRowSource;
import io.colstore.store.format.column.RowBuffer;
import io.colstore.store.format.definition.TableDefinition;
import io.colstore.store.format.log.DeltaState;
import io.colstore.store.format.log.LiveSegment;
import io.colstore.store.format.log.Snapshot;
import io.colstore.store.format.segment.DeletionVector;
import io.colstore.store.format.segment.Segment;
import io.colstore.store.format.segment.SegmentFile;
import io.colstore.store.io.Storage;
import io.colstore.store.read.delta.Delta;
import java.io.Serializable;
import org.roaringbitmap.RoaringBitmap;

/** Where a slice's rows lie, in a form that another process can open. */
public sealed interface SliceSource extends Serializable {
  long id();

  /** About how much memory a whole row takes when decoded. */
  long rowBytes();

  RoaringBitmap deleted(Storage storage);

  /** Opens the rows. The caller closes the result. */
  CloseableRowSource open(Storage storage, Kernels kernels);

  /** The same, for a scan that counts its requests. */
  default CloseableRowSource open(Storage storage, Kernels kernels, ScanCounts counts) {
    return open(storage, kernels);
  }

  static SliceSource of(LiveSegment segment) {
    return new OfSegment(
        segment.info().file(),
        segment.info().decodedBytes() / segment.info().rows(),
        segment.deletions());
  }

  /** A segment of which only the id is known, for reading rows by their positions. */
  static SliceSource ofFile(long id) {
    return new OfSegment(new SegmentFile(id), 0, DeletionVector.NONE);
  }

  static SliceSource deltaOf(Snapshot snapshot) {
    return new OfDelta(snapshot.definition(), snapshot.delta());
  }

  /** The delta of a snapshot, which each process replays from the log. */
  record OfDelta(TableDefinition definition, DeltaState state) implements SliceSource {
    @Override
    public long id() {
      return DeltaState.ID;
    }

    @Override
    public long rowBytes() {
      return state.bytes() / state.rows();
    }

    @Override
    public RoaringBitmap deleted(Storage storage) {
      return state.deleted();
    }

    @Override
    public CloseableRowSource open(Storage storage, Kernels kernels) {
      return Delta.open(storage, definition, state);
    }
  }

  /** Rows that are on their way into the delta, as Arrow IPC. */
  record OfArrow(int rows, byte[] arrow) implements SliceSource {
    @Override
    public long id() {
      return DeltaState.ID;
    }

    @Override
    public long rowBytes() {
      return arrow.length / rows;
    }

    @Override
    public RoaringBitmap deleted(Storage storage) {
      return new RoaringBitmap();
    }

    @Override
    public CloseableRowSource open(Storage storage, Kernels kernels) {
      ArrowRows.Batch batch = ArrowRows.read(arrow);
      return RowBuffer.copyOf(batch.columns(), batch.rows());
    }
  }

  /** A segment. */
  record OfSegment(SegmentFile file, long rowBytes, DeletionVector deletions)
      implements SliceSource {
    @Override
    public long id() {
      return file.id();
    }

    @Override
    public RoaringBitmap deleted(Storage storage) {
      return deletions.load(storage);
    }

    @Override
    public CloseableRowSource open(Storage storage, Kernels kernels) {
      return open(storage, kernels, new ScanCounts());
    }

    @Override
    public CloseableRowSource open(Storage storage, Kernels kernels, ScanCounts counts) {
      return Segment.open(storage, file, kernels, counts.remoteRequests);
    }
  }
}
