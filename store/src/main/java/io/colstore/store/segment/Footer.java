package io.colstore.store.segment;

import io.colstore.store.definition.Definition;
import io.colstore.store.error.DamagedFileException;
import io.colstore.store.storage.ByteReader;
import io.colstore.store.storage.ByteWriter;
import io.colstore.store.storage.FileKind;
import io.colstore.store.storage.Storage;
import io.colstore.store.type.Field;
import io.colstore.store.type.Schema;
import io.colstore.store.type.TypeFormat;
import java.lang.foreign.MemorySegment;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * The table of contents at the end of a segment. It is parsed once per mapping, and remembers which
 * sections have passed their checksum.
 *
 * <pre>
 * header | sections, each from a multiple of 64 | footer | footer's length (4) | its CRC32C (4)
 * </pre>
 */
final class Footer {
  static final int ALIGNMENT = 64;
  private static final int TRAILER_BYTES = 8;

  /**
   * What a section holds. Files store the ordinal, and a reader skips one that it does not know.
   */
  enum Kind {
    NULLS,
    VALUES,
    OFFSETS,
    ZONES,
    INDEX
  }

  /** A stretch of the file that holds {@code count} items of one field. */
  record Section(int field, int kind, int count, long offset, int length, int checksum) {
    @SuppressWarnings("EnumOrdinal") // The ordinal is the stored form.
    static int code(Kind kind) {
      return kind.ordinal();
    }
  }

  private final int rows;
  private final Schema schema;
  private final List<Integer> sortKey;
  private final Map<Long, Section> sections = new LinkedHashMap<>();
  private final Set<Section> verified = ConcurrentHashMap.newKeySet();

  Footer(int rows, List<Field> columns, List<Integer> sortKey, List<Section> sections) {
    this.rows = rows;
    this.schema = new Schema(columns);
    this.sortKey = sortKey;
    sections.forEach(section -> this.sections.put(key(section.field, section.kind), section));
  }

  private static long key(int field, int kind) {
    return ((long) kind << Integer.SIZE) + field;
  }

  int rows() {
    return rows;
  }

  Schema schema() {
    return schema;
  }

  List<Integer> sortKey() {
    return sortKey;
  }

  Collection<Section> sections() {
    return sections.values();
  }

  @Nullable Section section(int field, Kind kind) {
    return sections.get(key(field, Section.code(kind)));
  }

  /** A reader of a section, whose checksum is checked the first time. */
  ByteReader open(Section section, Storage.Blob blob, String file) {
    MemorySegment bytes = blob.slice(section.offset, section.length);
    if (!verified.contains(section)) {
      if (ByteReader.checksum(bytes) != section.checksum) {
        throw new DamagedFileException(
            file, "the checksum of the section at byte " + section.offset + " does not match");
      }
      verified.add(section);
    }
    return new ByteReader(bytes, file);
  }

  ByteWriter write() {
    ByteWriter out = new ByteWriter();
    out.writeList(List.<String>of(), (feature, to) -> to.writeString(feature));
    out.writeUnsigned(rows).writeList(schema.columns(), TypeFormat::writeField);
    out.writeList(sortKey, (field, to) -> to.writeUnsigned(field));
    out.writeList(
        sections(),
        (section, to) ->
            to.writeUnsigned(section.field)
                .writeUnsigned(section.kind)
                .writeUnsigned(section.count)
                .writeUnsigned(section.offset)
                .writeUnsigned(section.length)
                .writeInt(section.checksum));
    int checksum = out.checksum();
    return out.writeInt(out.size()).writeInt(checksum);
  }

  static Footer read(Storage.Blob blob, long id, String file) {
    long end = blob.size() - TRAILER_BYTES;
    if (end < FileKind.HEADER_BYTES) {
      throw new DamagedFileException(file, "it is cut short");
    }
    FileKind.SEGMENT.checkHeader(new ByteReader(blob.slice(0, FileKind.HEADER_BYTES), file), id);
    ByteReader trailer = new ByteReader(blob.slice(end, TRAILER_BYTES), file);
    int length = trailer.readInt();
    if (length <= 0
        || length > end
        || ByteReader.checksum(blob.slice(end - length, length)) != trailer.readInt()) {
      throw trailer.damaged("it is cut short, or its footer's checksum does not match");
    }
    ByteReader in = new ByteReader(blob.slice(end - length, length), file);
    FileKind.checkFeatures(in);
    return new Footer(
        in.readCount(Definition.MAX_SEGMENT_ROWS),
        in.readList(TypeFormat::readField),
        in.readList(ByteReader::readCount),
        in.readList(from -> readSection(from, end - length)));
  }

  private static Section readSection(ByteReader in, long end) {
    Section section =
        new Section(
            in.readCount(),
            in.readCount(),
            in.readCount(),
            in.readUnsigned(),
            in.readCount(),
            in.readInt());
    if (section.offset < 0 || section.offset > end - section.length) {
      throw in.damaged("a section lies outside it");
    }
    return section;
  }
}
