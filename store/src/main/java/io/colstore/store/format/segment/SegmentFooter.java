package io.colstore.store.format.segment;

import io.colstore.store.data.type.Field;
import io.colstore.store.data.type.Schema;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.type.TypeFormat;
import io.colstore.store.error.DamagedFileException;
import io.colstore.store.format.definition.TableDefinition;
import io.colstore.store.format.segment.Section.Kind;
import io.colstore.store.io.ByteReader;
import io.colstore.store.io.ByteWriter;
import io.colstore.store.io.FileKind;
import io.colstore.store.io.Storage;
import java.lang.foreign.MemorySegment;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The table of contents at the end of a segment. It is parsed once per mapping, and remembers which
 * sections have passed their checksum.
 *
 * <pre>
 * header | sections, each from a multiple of 64 | footer | footer's length (4) | its CRC32C (4)
 * </pre>
 */
final class SegmentFooter {
  static final int ALIGNMENT = 64;
  private static final int TRAILER_BYTES = 8;
  private static final MemorySegment PADDING = MemorySegment.ofArray(new byte[ALIGNMENT]);

  private final int rows;
  private final Schema schema;
  private final List<Integer> sortKey;
  private final Map<Long, Section> sections = new LinkedHashMap<>();
  private final Set<Section> verified = ConcurrentHashMap.newKeySet();

  SegmentFooter(int rows, List<Field> columns, List<Integer> sortKey, List<Section> sections) {
    this.rows = rows;
    this.schema = new Schema(columns);
    this.sortKey = sortKey;
    sections.forEach(section -> this.sections.put(key(section.field(), section.kind()), section));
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
    return sections.get(key(field, kind.code));
  }

  /** A reader of a section. The first time, its checksum and then its content are checked. */
  ByteReader open(Section section, Storage.Blob blob, String file, Consumer<ByteReader> check) {
    MemorySegment bytes = section.bytes(blob);
    if (!verified.contains(section)) {
      section.checkSum(blob, file);
      check.accept(new ByteReader(bytes, file));
      verified.add(section);
    }
    return new ByteReader(bytes, file);
  }

  /** Checks each section's checksum, and that all other bytes before the footer are zeros. */
  void checkBytes(Storage.Blob blob, String file) {
    long end = blob.size() - TRAILER_BYTES;
    end -= new ByteReader(blob.slice(end, TRAILER_BYTES), file).readInt();
    long at = FileKind.HEADER_BYTES;
    for (Section section : sections()) {
      checkPadding(blob, at, section.offset(), file);
      section.checkSum(blob, file);
      at = section.end();
    }
    checkPadding(blob, at, end, file);
  }

  private static void checkPadding(Storage.Blob blob, long from, long to, String file) {
    if (to < from
        || to - from >= ALIGNMENT
        || blob.slice(from, to - from).mismatch(PADDING.asSlice(0, to - from)) >= 0) {
      throw new DamagedFileException(file, "the padding at byte " + from + " is not blank");
    }
  }

  /** How many values a field has, or -1 if it stores none. All its sections must agree. */
  int count(Field field, String file) {
    Set<Integer> counts = new HashSet<>();
    for (Kind kind : List.of(Kind.NULLS, Kind.VALUES, Kind.OFFSETS)) {
      Section section = section(field.id(), kind);
      if (section != null) {
        counts.add(kind == Kind.OFFSETS ? Math.max(1, section.count()) - 1 : section.count());
      }
    }
    for (Field child : field.type().children()) {
      int count = count(child, file);
      if (count >= 0 && field.type() instanceof Type.Struct) {
        counts.add(count);
      }
    }
    if (counts.size() > 1) {
      throw new DamagedFileException(file, "the parts of `" + field.name() + "` differ in length");
    }
    return counts.stream().findAny().orElse(-1);
  }

  private void checkShape(ByteReader in) {
    in.require(rows > 0, "it has no rows");
    in.require(StoredSchemaChecks.isSound(schema), "its fields make no sense");
    for (Field column : schema.columns()) {
      int count = count(column, in.file());
      in.require(count < 0 || count == rows, "a column has the wrong number of rows");
    }
    for (int field : sortKey) {
      in.require(
          schema.path(field).size() == 1 && schema.field(field).isLeaf(),
          "it is sorted by a column that it lacks");
    }
  }

  ByteWriter write() {
    ByteWriter out = new ByteWriter();
    out.writeList(List.<String>of(), (feature, to) -> to.writeString(feature));
    out.writeUnsigned(rows).writeList(schema.columns(), TypeFormat::writeField);
    out.writeList(sortKey, (field, to) -> to.writeUnsigned(field));
    out.writeList(sections(), Section::write);
    int checksum = out.checksum();
    return out.writeInt(out.size()).writeInt(checksum);
  }

  static SegmentFooter read(Storage.Blob blob, long id, String file) {
    long end = blob.size() - TRAILER_BYTES;
    if (end < FileKind.HEADER_BYTES) {
      throw new DamagedFileException(file, "it is cut short");
    }
    FileKind.SEGMENT.checkHeader(new ByteReader(blob.slice(0, FileKind.HEADER_BYTES), file), id);
    ByteReader trailer = new ByteReader(blob.slice(end, TRAILER_BYTES), file);
    int length = trailer.readInt();
    if (length <= 0
        || length > end
        || ByteReader.checksum(blob.slice(end - length, length), file) != trailer.readInt()) {
      throw trailer.damaged("it is cut short, or its footer's checksum does not match");
    }
    ByteReader in = new ByteReader(blob.slice(end - length, length), file);
    FileKind.checkFeatures(in);
    SegmentFooter footer =
        new SegmentFooter(
            in.readCount(TableDefinition.MAX_SEGMENT_ROWS),
            in.readList(TypeFormat::readField),
            in.readList(ByteReader::readCount),
            in.readList(from -> Section.read(from, end - length)));
    footer.checkShape(in);
    return footer;
  }
}
