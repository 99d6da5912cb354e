package io.colstore.engine.operator;

import io.colstore.engine.physical.Task;
import java.util.Iterator;

/** Brings the pages that other tasks have made, wherever they ran. */
public interface Exchange {
  /** The {@linkplain Parcel#bytes parcels} that tasks of a stage have sent, in any order. */
  Iterator<byte[]> fetch(int stage, Task.Fetch which);
}
