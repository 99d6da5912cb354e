package io.colstore.store.format.log;

import io.colstore.store.io.ByteReader;
import io.colstore.store.io.ByteWriter;
import io.colstore.store.io.FileKind;
import io.colstore.store.io.Storage;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A file of the log. A checkpoint is the same, with the actions that build its version from
 * nothing.
 *
 * <pre>
 * header | id (8) | parent's id (8) | reader features | writer features | microseconds
 *        | operation | rows added | rows deleted | actions | CRC32C (4)
 *
 * actions:  count | for each: tag, length, fields
 * </pre>
 */
public record Commit(Header header, List<Action> actions) {
  /** The operation of a commit that makes an old version the current one. */
  public static final String RESTORE = "RESTORE";

  /** The bytes at the start of the file that end with the commit's id. */
  static final int ID_END = FileKind.HEADER_BYTES + Long.BYTES;

  /**
   * What a commit says of itself.
   *
   * @param id random, so that a table that was made again at the same place is told from the old
   *     one
   * @param parent the id of the commit before, or 0
   * @param micros since the epoch; later than the parent's
   * @param writerFeatures what a release must know to commit after this; every commit repeats them
   */
  public record Header(
      long version,
      long id,
      long parent,
      long micros,
      String operation,
      long rowsAdded,
      long rowsDeleted,
      List<String> writerFeatures) {
    public Instant time() {
      return Instant.EPOCH.plus(micros, ChronoUnit.MICROS);
    }
  }

  public <T extends Action> Stream<T> actions(Class<T> kind) {
    return actions.stream().filter(kind::isInstance).map(kind::cast);
  }

  public boolean has(Class<? extends Action> kind) {
    return actions.stream().anyMatch(kind::isInstance);
  }

  public @Nullable String userMetadata() {
    return actions(Action.UserMetadata.class)
        .map(Action.UserMetadata::text)
        .findFirst()
        .orElse(null);
  }

  byte[] encode(FileKind kind) {
    ByteWriter out = kind.start(header.version).writeLong(header.id).writeLong(header.parent);
    List<String> readerFeatures =
        has(Action.OnPart.class) ? List.of(Action.OnPart.FEATURE) : List.of();
    for (List<String> features : List.of(readerFeatures, header.writerFeatures)) {
      out.writeList(features, (feature, to) -> to.writeString(feature));
    }
    out.writeUnsigned(header.micros)
        .writeString(header.operation)
        .writeUnsigned(header.rowsAdded)
        .writeUnsigned(header.rowsDeleted);
    out.writeList(
        actions, (action, to) -> to.writeUnsigned(action.tag()).writeRecord(action::write));
    return FileKind.seal(out);
  }

  /** Reads a commit or a checkpoint; null if the file is not there. */
  public static @Nullable Commit read(Storage storage, FileKind kind, long version) {
    ByteReader in = kind.read(storage, version);
    return in == null ? null : ByteReader.blame(in.file(), () -> parse(in, version));
  }

  private static Commit parse(ByteReader in, long version) {
    long id = in.readLong();
    long parent = in.readLong();
    FileKind.checkFeatures(in, Action.OnPart.FEATURE);
    List<String> writerFeatures = in.readList(ByteReader::readString);
    Header header =
        new Header(
            version,
            id,
            parent,
            in.readUnsigned(),
            in.readString(),
            in.readUnsigned(),
            in.readUnsigned(),
            writerFeatures);
    List<Optional<Action>> actions =
        in.readList(from -> Optional.ofNullable(Action.read(from.readCount(), from.readRecord())));
    return new Commit(header, actions.stream().flatMap(Optional::stream).toList());
  }
}
