package io.colstore.store.io;

import static java.util.Objects.requireNonNull;

import java.io.FileOutputStream;
import java.io.IOException;
import java.nio.channels.ClosedByInterruptException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;

/** A new local file, with the directories above it. Closing it unfinished deletes it. */
final class LocalOutput implements Storage.Output {
  /** A stream copies each write to native memory first, so large ones are cut up. */
  private static final int MAX_WRITE = 1 << 20;

  private final Path table;
  private final Path file;
  private final FileOutputStream out;
  private boolean finished;

  LocalOutput(Path table, Path file) {
    this.table = table;
    this.file = file;
    try {
      createParent(file);
      out = new FileOutputStream(Files.createFile(file).toFile(), true);
    } catch (IOException e) {
      throw LocalStorage.failure("create", file, e);
    }
  }

  @Override
  public void write(byte[] bytes, int from, int length) {
    try {
      for (int done = 0; done < length; done += Math.min(MAX_WRITE, length - done)) {
        out.write(bytes, from + done, Math.min(MAX_WRITE, length - done));
      }
    } catch (IOException e) {
      throw LocalStorage.failure("write", file, e);
    }
  }

  /** Makes the bytes durable, but not the name. */
  void force() throws IOException {
    out.getFD().sync();
  }

  @Override
  public void finish() {
    try {
      force();
      forceNames(file);
      finished = true;
    } catch (IOException e) {
      throw LocalStorage.failure("write", file, e);
    }
  }

  @Override
  public void close() {
    try (out) {
      if (!finished) {
        Files.deleteIfExists(file);
      }
    } catch (IOException e) {
      throw LocalStorage.failure("close", file, e);
    }
  }

  /**
   * Makes durable the names that lead from the table to a file. A directory that is there proves
   * nothing: whoever made it may have failed, or been paused, before making its name durable.
   */
  private void forceNames(Path file) throws IOException {
    for (Path name = file;
        name.getNameCount() > table.getNameCount();
        name = requireNonNull(name.getParent())) {
      forceParent(name);
    }
  }

  private void createParent(Path file) throws IOException {
    Path directory = file.getParent();
    if (directory == null || Files.isDirectory(directory)) {
      return;
    }
    createParent(directory);
    Path above = directory.getParent();
    // So a directory's name is durable once it has a subdirectory, as the table and its log do.
    // Where this user cannot write, a sync may be refused, and no name is this user's to save.
    if (above != null && above.getParent() != null && Files.isWritable(above.getParent())) {
      forceParent(above);
    }
    Files.createDirectories(directory);
  }

  /** Makes a file's name durable. Only a channel can do that, so interrupts are held back. */
  static void forceParent(Path file) throws IOException {
    boolean interrupted = false;
    try {
      while (true) {
        interrupted |= Thread.interrupted();
        try (FileChannel directory = FileChannel.open(requireNonNull(file.getParent()))) {
          directory.force(true);
          return;
        } catch (ClosedByInterruptException e) {
          interrupted = true;
        }
      }
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }
}
