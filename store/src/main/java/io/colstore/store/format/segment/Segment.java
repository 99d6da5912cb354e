package io.colstore.store.format.segment;

import io.colstore.memory.Kernels;
import io.colstore.store.data.predicate.FieldStatistics;
import io.colstore.store.data.type.Field;
import io.colstore.store.data.type.Schema;
import io.colstore.store.data.type.Type;
import io.colstore.store.error.ColstoreException;
import io.colstore.store.error.DamagedFileException;
import io.colstore.store.format.column.CloseableRowSource;
import io.colstore.store.format.encoding.AscendingCheck;
import io.colstore.store.format.encoding.DictionaryValues;
import io.colstore.store.format.encoding.Encodings;
import io.colstore.store.format.encoding.LongValues;
import io.colstore.store.format.encoding.StoredValues;
import io.colstore.store.format.encoding.ValueMatcher;
import io.colstore.store.format.index.GroupKeyIndex;
import io.colstore.store.io.ByteReader;
import io.colstore.store.io.FileKind;
import io.colstore.store.io.Storage;
import java.util.List;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * An open segment file, read where it lies, by one thread. Whoever opens it closes it.
 *
 * <p>A column is stored as a few sections, which the {@link SegmentFooter} lists. In the order of
 * the file:
 *
 * <pre>{@code
 * rows of (city STRING, tags ARRAY<STRING>):  (Lima, [a, b])  (Oslo, NULL)  (Lima, [c])
 *
 * city           VALUES    Lima Oslo Lima     there is no NULLS section without a NULL
 * city           ZONES     statistics of each 4,096 rows
 * city           INDEX     only if the column is indexed
 * tags           NULLS     0 1 0
 * tags           OFFSETS   0 2 2 3
 * tags.element   VALUES    a b c              there are no zones inside an array
 * tags           ZONES     statistics of each 4,096 rows
 * }</pre>
 */
public final class Segment implements CloseableRowSource {
  private final Storage.Blob blob;
  private final SegmentFooter footer;
  private final String file;
  private final Kernels kernels;

  private Segment(Storage.Blob blob, SegmentFooter footer, String file, Kernels kernels) {
    this.blob = blob;
    this.footer = footer;
    this.file = file;
    this.kernels = kernels;
  }

  public static Segment open(Storage storage, long id, Kernels kernels) {
    return open(storage, new SegmentFile(id), kernels, new LongAdder());
  }

  /** Counts the requests to a remote storage, those of later reads included. */
  public static Segment open(
      Storage storage, SegmentFile stored, Kernels kernels, LongAdder requests) {
    long id = stored.id();
    return open(
        storage,
        id,
        stored.outline(requests),
        kernels,
        (blob, file) ->
            blob.attachment(SegmentFooter.class, () -> SegmentFooter.read(blob, id, file)));
  }

  /** Opens a segment after checking every byte of it, whatever was checked before. */
  public static Segment openChecked(Storage storage, long id, Kernels kernels) {
    return open(
        storage,
        id,
        Storage.Outline.unknown(),
        kernels,
        (blob, file) -> {
          SegmentFooter footer = SegmentFooter.read(blob, id, file);
          footer.checkBytes(blob, file);
          return footer;
        });
  }

  private static Segment open(
      Storage storage,
      long id,
      Storage.Outline outline,
      Kernels kernels,
      BiFunction<Storage.Blob, String, SegmentFooter> footer) {
    String file = storage.describe(FileKind.SEGMENT.name(id));
    Storage.Blob blob = storage.open(FileKind.SEGMENT.name(id), outline);
    if (blob == null) {
      throw FileKind.SEGMENT.missing(storage, id);
    }
    try {
      return new Segment(blob, footer.apply(blob, file), file, kernels);
    } catch (RuntimeException e) {
      // A damaged format version reads as that of a later release.
      if (e instanceof ColstoreException) {
        blob.distrust();
      }
      blob.close();
      throw e;
    }
  }

  /** The fields as they were when the segment was written. */
  public Schema schema() {
    return footer.schema();
  }

  public List<Integer> sortKey() {
    return footer.sortKey();
  }

  /** The size of the file. */
  public long size() {
    return blob.size();
  }

  @Override
  public int rows() {
    return footer.rows();
  }

  @Override
  public @Nullable Type storedType(int field) {
    Type type = footer.schema().contains(field) ? footer.schema().field(field).type() : null;
    return type == Type.Primitive.VOID ? null : type;
  }

  @Override
  public @Nullable LongValues nulls(int field) {
    return footer.section(field, Section.Kind.NULLS) == null
        ? null
        : (LongValues) decode(field, Section.Kind.NULLS, Type.Primitive.BOOLEAN);
  }

  @Override
  public StoredValues values(int field) {
    return decode(field, Section.Kind.VALUES, footer.schema().field(field).type());
  }

  @Override
  public LongValues offsets(int field) {
    return (LongValues) decode(field, Section.Kind.OFFSETS, Type.Primitive.BIGINT);
  }

  @Override
  public List<FieldStatistics> zones(int field) {
    Section section = footer.section(field, Section.Kind.ZONES);
    return section == null
        ? List.of()
        : footer
            .open(section, blob, file, in -> checkZones(field, in))
            .readList(FieldStatistics::read);
  }

  private void checkZones(int field, ByteReader in) {
    List<FieldStatistics> zones = in.readList(FieldStatistics::read);
    boolean sound =
        footer.schema().contains(field)
            && zones.size() == Math.ceilDiv(rows(), ValueMatcher.MAX_ROWS);
    for (int zone = 0; sound && zone < zones.size(); zone++) {
      Field stored = footer.schema().field(field);
      sound =
          StoredSchemaChecks.suits(
              zones.get(zone),
              stored.isLeaf() ? stored.type() : null,
              Math.min(ValueMatcher.MAX_ROWS, rows() - zone * ValueMatcher.MAX_ROWS));
    }
    in.require(sound, "the statistics of a column do not suit it");
  }

  @Override
  public @Nullable GroupKeyIndex index(int field) {
    Section section = footer.section(field, Section.Kind.INDEX);
    return section != null && values(field) instanceof DictionaryValues column
        ? new GroupKeyIndex(footer.open(section, blob, file, _ -> {}), column)
        : null;
  }

  @Override
  public DamagedFileException damaged(String fault) {
    return new DamagedFileException(file, fault);
  }

  @Override
  public boolean isSortedBy(int field) {
    return footer.sortKey().indexOf(field) == 0;
  }

  /** The stored size of a field and of those below it, without an index. */
  public long bytes(Field field) {
    return Stream.of(
                Section.Kind.NULLS, Section.Kind.VALUES, Section.Kind.OFFSETS, Section.Kind.ZONES)
            .mapToLong(kind -> bytes(field.id(), kind))
            .sum()
        + field.type().children().stream().mapToLong(this::bytes).sum();
  }

  /** The name of a field's encoding; null if it is nested, or has no values in this segment. */
  public @Nullable String encoding(Field field) {
    return field.isLeaf() && storedType(field.id()) != null ? values(field.id()).encoding() : null;
  }

  public long indexBytes(int field) {
    return bytes(field, Section.Kind.INDEX);
  }

  private long bytes(int field, Section.Kind kind) {
    Section section = footer.section(field, kind);
    return section == null ? 0 : section.length();
  }

  private StoredValues decode(int field, Section.Kind kind, Type type) {
    Section section = footer.section(field, kind);
    if (section == null) {
      throw new DamagedFileException(file, "it lacks the " + kind + " section of field " + field);
    }
    Consumer<ByteReader> check =
        in -> {
          StoredValues values = Encodings.check(in, type, section.count(), kernels);
          if (kind == Section.Kind.OFFSETS) {
            in.require(
                offsetsFit(field, (LongValues) values, section.count()),
                "the offsets of arrays are out of order");
          }
        };
    return Encodings.open(footer.open(section, blob, file, check), type, section.count(), kernels);
  }

  private boolean offsetsFit(int field, LongValues offsets, int count) {
    int elements = footer.count(footer.schema().field(field).type().children().getFirst(), file);
    return count > 0
        && AscendingCheck.by(offsets, count, 0, 0, Integer.MAX_VALUE)
        && offsets.get(count - 1) <= (elements < 0 ? Integer.MAX_VALUE : elements);
  }

  @Override
  public void close() {
    blob.close();
  }
}
