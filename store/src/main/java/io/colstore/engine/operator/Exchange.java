package io.colstore.engine.operator;

import java.util.Iterator;

/** Brings the pages that other tasks have made, wherever they ran. */
public interface Exchange {
  /** What all tasks of a stage have sent to one partition, in any order. */
  Iterator<byte[]> fetch(int stage, int partition);
}
