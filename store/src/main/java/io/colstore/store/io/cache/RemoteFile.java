package io.colstore.store.io.cache;

import java.io.IOException;
import java.io.OutputStream;

/** A file on another machine that never changes. Thread-safe. */
public interface RemoteFile {
  /** The file's full name. No other content ever has it, since the store names data at random. */
  String name();

  /** The length in bytes, or -1 if there is no such file. */
  long size() throws IOException;

  /** Copies the bytes from one offset up to another, and returns how many requests that took. */
  int copy(long from, long to, long fileSize, OutputStream out) throws IOException;
}
