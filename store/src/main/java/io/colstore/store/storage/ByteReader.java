package io.colstore.store.storage;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.colstore.store.error.DamagedFileException;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * Reads what a {@link ByteWriter} wrote. It trusts no length: whatever points past the end is
 * reported as damage to the named file, before anything is allocated for it.
 */
public final class ByteReader {
  private static final ValueLayout.OfInt INT =
      ValueLayout.JAVA_INT_UNALIGNED.withOrder(ByteOrder.LITTLE_ENDIAN);
  private static final ValueLayout.OfLong LONG =
      ValueLayout.JAVA_LONG_UNALIGNED.withOrder(ByteOrder.LITTLE_ENDIAN);

  private final MemorySegment bytes;
  private final String file;
  private long position;

  public ByteReader(MemorySegment bytes, String file) {
    this.bytes = bytes;
    this.file = file;
  }

  public ByteReader(byte[] bytes, String file) {
    this(MemorySegment.ofArray(bytes), file);
  }

  public String file() {
    return file;
  }

  public long remaining() {
    return bytes.byteSize() - position;
  }

  public DamagedFileException damaged(String fault) {
    return new DamagedFileException(file, fault);
  }

  public int readByte() {
    return bytes.get(ValueLayout.JAVA_BYTE, advance(1)) & 0xFF;
  }

  public boolean readBoolean() {
    return readByte() != 0;
  }

  public int readInt() {
    return bytes.get(INT, advance(Integer.BYTES));
  }

  public long readLong() {
    return bytes.get(LONG, advance(Long.BYTES));
  }

  public long readUnsigned() {
    long value = 0;
    for (int shift = 0; shift < Long.SIZE; shift += 7) {
      int next = readByte();
      value |= (long) (next & 0x7F) << shift;
      if (next < 0x80) {
        return value;
      }
    }
    throw damaged("a number does not end");
  }

  public long readSigned() {
    long zigzag = readUnsigned();
    return (zigzag >>> 1) ^ -(zigzag & 1);
  }

  /** Reads an unsigned number that must not exceed {@code max}. */
  public int readCount(long max) {
    long value = readUnsigned();
    if (value < 0 || value > Math.min(max, Integer.MAX_VALUE)) {
      throw damaged("the count " + Long.toUnsignedString(value) + " is out of range");
    }
    return (int) value;
  }

  public int readCount() {
    return readCount(Integer.MAX_VALUE);
  }

  /** The next {@code length} bytes, where they lie. */
  public MemorySegment readRaw(long length) {
    return bytes.asSlice(advance(length), length);
  }

  public byte[] readBytes() {
    return readRaw(readUnsigned()).toArray(ValueLayout.JAVA_BYTE);
  }

  public String readString() {
    return new String(readBytes(), UTF_8);
  }

  public Map<String, String> readStrings() {
    Map<String, String> pairs = new HashMap<>();
    readList(in -> Map.entry(in.readString(), in.readString()))
        .forEach(pair -> pairs.put(pair.getKey(), pair.getValue()));
    return Map.copyOf(pairs);
  }

  public <T> List<T> readList(Function<ByteReader, T> readItem) {
    List<T> items = new ArrayList<>();
    for (int left = readCount(remaining()); left > 0; left--) {
      items.add(readItem.apply(this));
    }
    return List.copyOf(items);
  }

  public <T> @Nullable T readOptional(Function<ByteReader, T> readItem) {
    return readBoolean() ? readItem.apply(this) : null;
  }

  /** A reader of the next record's body. What the caller leaves unread in it is skipped. */
  public ByteReader readRecord() {
    return new ByteReader(readRaw(readUnsigned()), file);
  }

  public ByteReader align(int boundary) {
    advance(Math.floorMod(-position, boundary));
    return this;
  }

  /** The CRC32C of at most 2 GB. */
  public static int checksum(MemorySegment bytes) {
    CRC32C crc = new CRC32C();
    crc.update(bytes.asByteBuffer());
    return (int) crc.getValue();
  }

  private long advance(long length) {
    if (length < 0 || length > remaining()) {
      throw damaged("it ends too early");
    }
    position += length;
    return position - length;
  }
}
