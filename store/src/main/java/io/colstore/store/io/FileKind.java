package io.colstore.store.io;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.colstore.store.error.ColstoreException;
import io.colstore.store.error.DamagedFileException;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The kinds of file in a table, and what they have in common: each starts with four bytes that tell
 * its kind and a 32-bit format version, and is named after a number.
 *
 * <p>All but a segment, which has checksums for its parts, end with one for the whole file:
 *
 * <pre>
 * kind, such as CSEG (4) | format version (4) | the number in its name (8) | content | CRC32C (4)
 * </pre>
 */
public enum FileKind {
  COMMIT(FileKind.LOG, "commit", "CLOG"),
  CHECKPOINT(FileKind.LOG, "checkpoint", "CCHK"),
  PACK(FileKind.LOG, "rows", "CROW"),
  SEGMENT(FileKind.DATA, "seg", "CSEG"),
  DELETIONS(FileKind.DATA, "del", "CDEL"),
  MOVES(FileKind.DATA, "moves", "CMOV"),
  PART(FileKind.DATA, "part", "CPRT");

  public static final String LOG = "_log";
  public static final String DATA = "data";
  private static final int FORMAT_VERSION = 1;

  /** The bytes that {@link #start} writes. */
  public static final int HEADER_BYTES = 16;

  private static final SecureRandom IDS = new SecureRandom();

  private final String directory;
  private final String suffix;
  private final int magic;
  private final Pattern pattern;

  FileKind(String directory, String extension, String magic) {
    this.directory = directory;
    this.suffix = "." + extension;
    this.magic = ByteBuffer.wrap(magic.getBytes(UTF_8)).order(ByteOrder.LITTLE_ENDIAN).getInt();
    pattern =
        Pattern.compile((isLog() ? "00\\d{18}" : "[0-7][0-9a-f]{15}") + Pattern.quote(suffix));
  }

  /** A random positive number, for a file or a commit. */
  public static long newId() {
    return IDS.nextLong(1, Long.MAX_VALUE);
  }

  private boolean isLog() {
    return directory.equals(LOG);
  }

  public String directory() {
    return directory;
  }

  /** The file of a version, in the log, or of an id. */
  public String name(long number) {
    String digits = isLog() ? Long.toString(number) : Long.toHexString(number);
    return directory + "/" + "0".repeat((isLog() ? 20 : 16) - digits.length()) + digits + suffix;
  }

  /** Whether a name that the store has made is that of a file of this kind. */
  public boolean names(String name) {
    return name.endsWith(suffix);
  }

  /** The number in the name of a listed file, or -1 if the file is not of this kind. */
  public long number(Storage.Entry file) {
    return !file.directory() && pattern.matcher(file.name()).matches()
        ? Long.parseLong(file.name(), 0, file.name().length() - suffix.length(), isLog() ? 10 : 16)
        : -1;
  }

  /** Starts a file: its kind, the format version and its own number. */
  public ByteWriter start(long number) {
    return new ByteWriter().writeInt(magic).writeInt(FORMAT_VERSION).writeLong(number);
  }

  /** Ends a file that is read whole with the checksum of all of it. */
  public static byte[] seal(ByteWriter out) {
    return out.writeInt(out.checksum()).toByteArray();
  }

  private ByteReader unseal(Storage storage, long number, MemorySegment bytes) {
    ByteReader in = new ByteReader(bytes, storage.describe(name(number)));
    MemorySegment sealed = in.readRaw(bytes.byteSize() - Integer.BYTES);
    if (in.readInt() != ByteReader.checksum(sealed, in.file())) {
      throw in.damaged("its checksum does not match");
    }
    return checkHeader(new ByteReader(sealed, in.file()), number);
  }

  /** Checks a sealed file, and reads what follows its header. No copy that fails is used again. */
  public ByteReader unseal(Storage storage, long number, Storage.Blob blob) {
    try {
      return unseal(storage, number, blob.slice(0, blob.size()));
    } catch (ColstoreException e) {
      blob.distrust();
      throw e;
    }
  }

  /** Reads and checks a sealed file; null if there is none. */
  public @Nullable ByteReader read(Storage storage, long number) {
    byte[] bytes = storage.read(name(number));
    return bytes == null ? null : unseal(storage, number, MemorySegment.ofArray(bytes));
  }

  /** Reads and checks the start of a file, which ends with a checksum of its own. */
  public ByteReader readStart(Storage storage, long number, int length) {
    byte[] bytes = storage.read(name(number), length);
    if (bytes == null) {
      throw missing(storage, number);
    }
    return unseal(storage, number, MemorySegment.ofArray(bytes));
  }

  /** Writes a sealed file under a new name, durably. */
  public void write(Storage storage, long number, ByteWriter content) {
    try (Storage.Output out = storage.create(name(number))) {
      byte[] bytes = seal(content);
      out.write(bytes, 0, bytes.length);
      out.finish();
    }
  }

  public Storage.Blob open(Storage storage, long number) {
    Storage.Blob blob = storage.open(name(number));
    if (blob == null) {
      throw missing(storage, number);
    }
    return blob;
  }

  public DamagedFileException missing(Storage storage, long number) {
    return new DamagedFileException(storage.describe(name(number)), "it is missing");
  }

  public ByteReader checkHeader(ByteReader in, long number) {
    if (in.readInt() != magic) {
      throw in.damaged("it is not a colstore " + suffix + " file");
    }
    int version = in.readInt();
    if (version != FORMAT_VERSION) {
      throw needsLaterRelease(in.file(), "format version " + version);
    }
    if (in.readLong() != number) {
      throw in.damaged("it holds what belongs under another name");
    }
    return in;
  }

  /** Reads the features that a reader must know, and refuses all but the {@code known}. */
  public static void checkFeatures(ByteReader in, String... known) {
    List<String> features = new ArrayList<>(in.readList(ByteReader::readString));
    features.removeAll(List.of(known));
    if (!features.isEmpty()) {
      throw needsLaterRelease(in.file(), "the feature " + String.join(", ", features));
    }
  }

  public static ColstoreException needsLaterRelease(String file, String what) {
    return new ColstoreException(
        file + " uses " + what + ", which needs a later release of colstore.");
  }

  /** Whether a file in {@code data} is one that colstore writes. */
  public static boolean isData(Storage.Entry file) {
    return Arrays.stream(values()).anyMatch(kind -> !kind.isLog() && kind.number(file) >= 0);
  }
}
