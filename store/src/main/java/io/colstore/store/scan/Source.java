package io.colstore.store.scan;

import io.colstore.memory.Kernels;
import io.colstore.store.column.OpenRows;
import io.colstore.store.log.LiveSegment;
import io.colstore.store.segment.Deletions;
import io.colstore.store.segment.Segment;
import io.colstore.store.storage.Storage;
import java.io.Serializable;
import org.roaringbitmap.RoaringBitmap;

/** Where a slice's rows lie, in a form that another process can open. */
public sealed interface Source extends Serializable {
  long id();

  /** About how much memory a whole row takes when decoded. */
  long rowBytes();

  RoaringBitmap deleted(Storage storage);

  /** Opens the rows. The caller closes the result. */
  OpenRows open(Storage storage, Kernels kernels);

  static Source of(LiveSegment segment) {
    return new OfSegment(
        segment.id(), segment.info().decodedBytes() / segment.info().rows(), segment.deletions());
  }

  /** A segment. */
  record OfSegment(long id, long rowBytes, Deletions deletions) implements Source {
    @Override
    public RoaringBitmap deleted(Storage storage) {
      return deletions.load(storage);
    }

    @Override
    public OpenRows open(Storage storage, Kernels kernels) {
      return Segment.open(storage, id, kernels);
    }
  }
}
