package io.colstore.store.io.cache;

import io.colstore.store.io.Storage;
import java.io.IOException;
import java.io.OutputStream;

/** A remote file for one reader: it is not asked what that knows, and its requests are counted. */
record OutlinedFile(RemoteFile file, Storage.Outline outline) implements RemoteFile {
  @Override
  public String name() {
    return file.name();
  }

  @Override
  public long size() throws IOException {
    if (outline.size() >= 0) {
      return outline.size();
    }
    outline.requests().increment();
    return file.size();
  }

  @Override
  public int copy(long from, long to, long fileSize, OutputStream out) throws IOException {
    int requests = file.copy(from, to, fileSize, out);
    outline.requests().add(requests);
    return requests;
  }
}
