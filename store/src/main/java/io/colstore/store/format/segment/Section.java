package io.colstore.store.format.segment;

import io.colstore.store.error.DamagedFileException;
import io.colstore.store.io.ByteReader;
import io.colstore.store.io.ByteWriter;
import io.colstore.store.io.Storage;
import java.lang.foreign.MemorySegment;

/**
 * A stretch of a segment's file that holds {@code count} items of one field.
 *
 * @param kind the code of a {@link Kind}; a reader skips one that it does not know
 */
record Section(int field, int kind, int count, long offset, int length, int checksum) {
  /** What a section holds. The codes are a stored format. */
  enum Kind {
    NULLS(0),
    VALUES(1),
    OFFSETS(2),
    ZONES(3),
    INDEX(4);

    final int code;

    Kind(int code) {
      this.code = code;
    }
  }

  boolean isIndex() {
    return kind == Kind.INDEX.code;
  }

  long end() {
    return offset + length;
  }

  MemorySegment bytes(Storage.Blob blob) {
    return blob.slice(offset, length);
  }

  void checkSum(Storage.Blob blob, String file) {
    if (ByteReader.checksum(bytes(blob), file) != checksum) {
      blob.distrust();
      throw new DamagedFileException(
          file, "the checksum of the section at byte " + offset + " does not match");
    }
  }

  void write(ByteWriter out) {
    out.writeUnsigned(field)
        .writeUnsigned(kind)
        .writeUnsigned(count)
        .writeUnsigned(offset)
        .writeUnsigned(length)
        .writeInt(checksum);
  }

  /** Reads the entry of a section that must end by {@code limit}. */
  static Section read(ByteReader in, long limit) {
    Section section =
        new Section(
            in.readCount(),
            in.readCount(),
            in.readCount(),
            in.readUnsigned(),
            in.readCount(),
            in.readInt());
    in.require(
        section.offset >= 0 && section.offset <= limit - section.length,
        "a section lies outside it");
    return section;
  }
}
