package io.colstore.store.io;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.colstore.store.error.ColstoreException;
import io.colstore.store.error.DamagedFileException;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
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

  private static final int CHECKSUM_PIECE = 16 << 10;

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

  /** Reports damage unless something that every sound file meets holds. */
  public void require(boolean sound, String fault) {
    if (!sound) {
      throw damaged(fault);
    }
  }

  /**
   * Runs code that makes sense of a file's content, and touches nothing else. Whatever it fails
   * with is then the file's fault, and is reported under its name.
   */
  public static <T> T blame(String file, Supplier<T> parse) {
    try {
      return parse.get();
    } catch (RuntimeException e) {
      String message = String.valueOf(e.getMessage());
      if (e instanceof ColstoreException && message.contains(file)) {
        throw e;
      }
      DamagedFileException damaged =
          new DamagedFileException(file, "it makes no sense (" + message + ")");
      damaged.initCause(e);
      throw damaged;
    }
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

  /** Reads the number that a data file is named after. */
  public long readId() {
    long id = readLong();
    require(id > 0, "it names a file that cannot exist");
    return id;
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

  /**
   * The CRC32C of some bytes of a file. They are copied piece by piece, since the JVM survives a
   * mapped page that cannot be read in a copy, but not in its checksum routine.
   */
  public static int checksum(MemorySegment bytes, String file) {
    CRC32C crc = new CRC32C();
    byte[] piece = new byte[(int) Math.min(CHECKSUM_PIECE, bytes.byteSize())];
    try {
      for (long at = 0; at < bytes.byteSize(); at += piece.length) {
        int length = (int) Math.min(piece.length, bytes.byteSize() - at);
        MemorySegment.copy(bytes, ValueLayout.JAVA_BYTE, at, piece, 0, length);
        crc.update(piece, 0, length);
      }
    } catch (InternalError e) {
      throw new DamagedFileException(file, "it was cut short while in use, or the disk fails");
    }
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
