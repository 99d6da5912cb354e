package io.colstore.store.io;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.colstore.store.error.ColstoreException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.Collection;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/** Builds the bytes that a {@link ByteReader} reads. Fixed-width numbers are little-endian. */
public final class ByteWriter {
  private static final int MAX_SIZE = Integer.MAX_VALUE - 64;

  private ByteBuffer buffer = ByteBuffer.allocate(256).order(ByteOrder.LITTLE_ENDIAN);

  public int size() {
    return buffer.position();
  }

  /** The array behind this writer; its first {@link #size} bytes count. */
  public byte[] array() {
    return buffer.array();
  }

  public byte[] toByteArray() {
    return Arrays.copyOf(array(), size());
  }

  public void clear() {
    buffer.clear();
  }

  public ByteWriter writeByte(int value) {
    room(1).put((byte) value);
    return this;
  }

  public ByteWriter writeBoolean(boolean value) {
    return writeByte(value ? 1 : 0);
  }

  public ByteWriter writeInt(int value) {
    room(Integer.BYTES).putInt(value);
    return this;
  }

  public ByteWriter writeLong(long value) {
    room(Long.BYTES).putLong(value);
    return this;
  }

  /** Writes an unsigned number, seven bits a byte, lowest first (LEB128). */
  public ByteWriter writeUnsigned(long value) {
    long rest = value;
    for (; (rest & ~0x7FL) != 0; rest >>>= 7) {
      writeByte((int) rest | 0x80);
    }
    return writeByte((int) rest);
  }

  /** Writes a signed number in zigzag form, so that small magnitudes stay short. */
  public ByteWriter writeSigned(long value) {
    return writeUnsigned((value << 1) ^ (value >> 63));
  }

  /** Writes bytes with no length before them. */
  public ByteWriter writeRaw(byte[] bytes, int from, int length) {
    room(length).put(bytes, from, length);
    return this;
  }

  /** Writes words with no length before them. */
  public ByteWriter writeRaw(long[] words, int count) {
    room((long) count * Long.BYTES).asLongBuffer().put(words, 0, count);
    buffer.position(size() + count * Long.BYTES);
    return this;
  }

  public ByteWriter writeBytes(byte[] bytes) {
    return writeUnsigned(bytes.length).writeRaw(bytes, 0, bytes.length);
  }

  public ByteWriter writeString(String text) {
    return writeBytes(text.getBytes(UTF_8));
  }

  public ByteWriter writeStrings(Map<String, String> pairs) {
    return writeList(
        new TreeMap<>(pairs).entrySet(),
        (pair, out) -> out.writeString(pair.getKey()).writeString(pair.getValue()));
  }

  public <T> ByteWriter writeList(Collection<T> items, BiConsumer<T, ByteWriter> writeItem) {
    writeUnsigned(items.size());
    items.forEach(item -> writeItem.accept(item, this));
    return this;
  }

  public <T> ByteWriter writeOptional(@Nullable T item, BiConsumer<T, ByteWriter> writeItem) {
    writeBoolean(item != null);
    if (item != null) {
      writeItem.accept(item, this);
    }
    return this;
  }

  /** Writes a length and then a body, which a later format may extend at its end. */
  public ByteWriter writeRecord(Consumer<ByteWriter> writeBody) {
    ByteWriter body = new ByteWriter();
    writeBody.accept(body);
    return writeUnsigned(body.size()).writeRaw(body.array(), 0, body.size());
  }

  /** Pads with zeros up to a multiple of {@code boundary}. */
  public ByteWriter align(int boundary) {
    while (size() % boundary != 0) {
      writeByte(0);
    }
    return this;
  }

  /** The CRC32C of what has been written. */
  public int checksum() {
    CRC32C crc = new CRC32C();
    crc.update(array(), 0, size());
    return (int) crc.getValue();
  }

  private ByteBuffer room(long bytes) {
    if (buffer.remaining() < bytes) {
      long needed = size() + bytes;
      if (needed > MAX_SIZE) {
        throw new ColstoreException("A section of a file cannot hold more than 2 GB.");
      }
      int capacity = (int) Math.min(MAX_SIZE, Math.max(needed, 2L * buffer.capacity()));
      buffer = ByteBuffer.allocate(capacity).order(ByteOrder.LITTLE_ENDIAN).put(buffer.flip());
    }
    return buffer;
  }
}
