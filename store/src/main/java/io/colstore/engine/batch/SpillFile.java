package io.colstore.engine.batch;

import io.colstore.store.error.ColstoreException;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import javax.crypto.Cipher;
import javax.crypto.KeyGenerator;
import javax.crypto.SecretKey;
import javax.crypto.spec.IvParameterSpec;
import org.jspecify.annotations.Nullable;

/**
 * A file that loses its name as soon as it is open, so that not even a killed process leaves it
 * behind. If it is encrypted, that is with AES in counter mode, under a key that only this object
 * has. Its creator closes it. Thread-safe.
 */
final class SpillFile implements AutoCloseable {
  private static final int AES_BLOCK = 16;

  private final Path path;

  /** A channel would be closed for all threads when one of them is interrupted. */
  private final RandomAccessFile file;

  private final @Nullable SecretKey key;
  private long size;

  SpillFile(SpillSpace space) {
    path = space.files().get();
    try {
      key = space.encrypted() ? KeyGenerator.getInstance("AES").generateKey() : null;
      file = new RandomAccessFile(path.toFile(), "rw");
    } catch (IOException | GeneralSecurityException e) {
      throw failure(path, e);
    }
    // Where an open file cannot be deleted, it goes when it is closed.
    var _ = path.toFile().delete();
  }

  /** Appends the start of an array, and returns where that lies. */
  synchronized long append(byte[] bytes, int length) {
    try {
      file.seek(size);
      file.write(key == null ? bytes : cipher(size).doFinal(bytes, 0, length), 0, length);
    } catch (IOException | GeneralSecurityException e) {
      throw failure(path, e);
    }
    size += length;
    return size - length;
  }

  byte[] read(long position, int length) {
    byte[] bytes = new byte[length];
    try {
      synchronized (this) {
        file.seek(position);
        file.readFully(bytes);
      }
      return key == null ? bytes : cipher(position).doFinal(bytes);
    } catch (IOException | GeneralSecurityException e) {
      throw failure(path, e);
    }
  }

  /** In counter mode, one cipher both encrypts and decrypts. */
  private Cipher cipher(long position) throws GeneralSecurityException {
    Cipher cipher = Cipher.getInstance("AES/CTR/NoPadding");
    byte[] counter =
        ByteBuffer.allocate(AES_BLOCK).putLong(Long.BYTES, position / AES_BLOCK).array();
    cipher.init(Cipher.ENCRYPT_MODE, key, new IvParameterSpec(counter));
    cipher.update(new byte[(int) (position % AES_BLOCK)]);
    return cipher;
  }

  private static ColstoreException failure(Path path, Exception cause) {
    return new ColstoreException(
        "A query that is short of memory cannot keep its rows in %s: %s. Make room there, or set spark.local.dir."
            .formatted(path.getParent(), cause.getMessage()),
        cause);
  }

  @Override
  public synchronized void close() {
    try {
      file.close();
      Files.deleteIfExists(path);
    } catch (IOException e) {
      throw failure(path, e);
    }
  }
}
