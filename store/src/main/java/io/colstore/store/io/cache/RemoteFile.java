package io.colstore.store.io.cache;

import java.io.IOException;
import java.io.OutputStream;

/** A file on another machine that never changes. Thread-safe. */
public interface RemoteFile {
  /** The file's full name. No other content ever has it, since the store names data at random. */
  String name();

  /** The length in bytes, or -1 if there is no such file. */
  long size() throws IOException;

  /** Copies the bytes from one offset up to another. */
  void copy(long from, long to, OutputStream out) throws IOException;
}
