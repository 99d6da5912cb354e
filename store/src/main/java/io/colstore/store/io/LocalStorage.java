package io.colstore.store.io;

import io.colstore.memory.MappedFiles;
import io.colstore.memory.Mapping;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.RandomAccessFile;
import java.io.UncheckedIOException;
import java.lang.foreign.MemorySegment;
import java.nio.channels.FileChannel;
import java.nio.file.DirectoryNotEmptyException;
import java.nio.file.DirectoryStream;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.UUID;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A table directory on a file system with hard links. Files are written through streams, since an
 * interrupt closes a channel and would leave the outcome of a commit in doubt.
 */
public final class LocalStorage implements Storage {
  private static final long serialVersionUID = 1;

  /** Beside a published name: the files that wait to be linked to it, as {@code NAME.RANDOM}. */
  public static final String STAGED = "staged";

  private final String root;

  public LocalStorage(Path directory) {
    root = directory.toAbsolutePath().normalize().toString();
  }

  @Override
  public String location() {
    return root;
  }

  @Override
  public byte @Nullable [] read(String name, int limit) {
    Path file = resolve(name);
    // Most reads probe for a commit that is not there, and this is far cheaper than an exception.
    if (isAbsent(file)) {
      return null;
    }
    try (InputStream in = new FileInputStream(file.toFile())) {
      return limit == Integer.MAX_VALUE ? in.readAllBytes() : in.readNBytes(limit);
    } catch (IOException e) {
      if (find(name) == null) {
        return null;
      }
      throw failure("read", file, e);
    }
  }

  /**
   * NFS remembers that a name was missing, for up to a minute or until it sees that the directory
   * has changed. Opening the directory makes it ask the server.
   */
  private static boolean isAbsent(Path file) {
    if (!Files.notExists(file)) {
      return false;
    }
    Path directory = file.getParent();
    return directory == null
        || !(refresh(directory) || (!isAbsent(directory) && refresh(directory)))
        || Files.notExists(file);
  }

  /** False if there seems to be no such directory. */
  private static boolean refresh(Path directory) {
    try (FileChannel _ = FileChannel.open(directory)) {
      return true;
    } catch (IOException e) {
      return !(e instanceof NoSuchFileException);
    }
  }

  @Override
  public @Nullable Blob open(String name) {
    Blob blob = map(name);
    return blob != null || isAbsent(resolve(name)) ? blob : map(name);
  }

  private @Nullable Blob map(String name) {
    try {
      return new MappedBlob(MappedFiles.global().open(resolve(name)));
    } catch (NoSuchFileException e) {
      return null;
    } catch (IOException e) {
      throw failure("map", resolve(name), e);
    }
  }

  @Override
  public @Nullable Storage parent() {
    Path above = resolve("").getParent();
    return above == null ? null : new LocalStorage(above);
  }

  @Override
  public Output create(String name) {
    return new LocalOutput(resolve(""), resolve(name));
  }

  @Override
  public Outcome publish(String name, byte[] content, BooleanSupplier guard) {
    Path target = resolve(name);
    Path staged =
        target.resolveSibling(STAGED).resolve(target.getFileName() + "." + UUID.randomUUID());
    try (LocalOutput out = new LocalOutput(resolve(""), staged)) {
      out.write(content, 0, content.length);
      out.force();
      if (!guard.getAsBoolean() || !link(name, staged, content)) {
        return Outcome.REFUSED;
      }
      LocalOutput.forceParent(target);
      return Outcome.PUBLISHED;
    } catch (IOException e) {
      throw failure("create", target, e);
    }
  }

  /** NFS repeats a request whose answer was lost, so one that fails may have made the link. */
  private boolean link(String name, Path staged, byte[] content) throws IOException {
    Path target = resolve(name);
    try {
      Files.createLink(target, staged);
      return true;
    } catch (FileAlreadyExistsException | NoSuchFileException e) {
      try {
        return !isAbsent(target) && Files.isSameFile(target, staged);
      } catch (NoSuchFileException cleanedAway) {
        return Arrays.equals(read(name), content);
      }
    }
  }

  @Override
  public void hint(String name, byte[] content) {
    try (RandomAccessFile file = new RandomAccessFile(resolve(name).toFile(), "rw")) {
      file.write(content);
    } catch (IOException e) {
      System.getLogger(LocalStorage.class.getName())
          .log(System.Logger.Level.DEBUG, "Could not write " + describe(name), e);
    }
  }

  @Override
  public @Nullable Entry find(String name) {
    Entry found = entry(resolve(name));
    return found != null || isAbsent(resolve(name)) ? found : entry(resolve(name));
  }

  @Override
  public List<Entry> list(String directory) {
    if (isAbsent(resolve(directory))) {
      return List.of();
    }
    return children(resolve(directory), "*").stream()
        .map(LocalStorage::entry)
        .filter(Objects::nonNull)
        .toList();
  }

  /**
   * Goes to each file by way of a directory of its own among the staged files. Dropping, deleting
   * or moving the table takes that directory away, and the paths then lead nowhere.
   */
  @Override
  public int deleteWhile(List<String> names, BooleanSupplier guard) {
    if (names.isEmpty()) {
      return 0;
    }
    String own = FileKind.LOG + "/" + STAGED + "/" + UUID.randomUUID();
    try {
      Files.createDirectory(resolve(own));
    } catch (NoSuchFileException dropped) {
      return 0;
    } catch (IOException e) {
      throw failure("create", resolve(own), e);
    }
    try {
      return Storage.super.deleteWhile(
          names.stream().map(name -> own + "/../../../" + name).toList(), guard);
    } finally {
      delete(own);
    }
  }

  @Override
  public void delete(String name) {
    Path file = resolve(name);
    try {
      // A writer that has passed its guard links its staged file next; without it, it cannot.
      if (!name.isEmpty()) {
        for (Path staged : children(file.resolveSibling(STAGED), "*.*")) {
          if (staged.getFileName().toString().startsWith(file.getFileName() + ".")) {
            Files.deleteIfExists(staged);
          }
        }
      }
      Files.deleteIfExists(file);
      MappedFiles.global().forget(file);
    } catch (DirectoryNotEmptyException e) {
      // It holds files that are not ours.
    } catch (IOException e) {
      throw failure("delete", file, e);
    }
  }

  private Path resolve(String name) {
    return Path.of(root, name);
  }

  private static List<Path> children(Path directory, String glob) {
    List<Path> children = new ArrayList<>();
    try (DirectoryStream<Path> stream = Files.newDirectoryStream(directory, glob)) {
      stream.forEach(children::add);
      return children;
    } catch (NoSuchFileException | NotDirectoryException e) {
      return List.of();
    } catch (IOException e) {
      throw failure("list", directory, e);
    }
  }

  private static @Nullable Entry entry(Path file) {
    try {
      BasicFileAttributes found = Files.readAttributes(file, BasicFileAttributes.class);
      return new Entry(
          String.valueOf(file.getFileName()),
          found.isDirectory(),
          found.size(),
          found.lastModifiedTime().toMillis());
    } catch (NoSuchFileException e) {
      return null;
    } catch (IOException e) {
      for (Path above = file.getParent(); above != null; above = above.getParent()) {
        if (Files.isRegularFile(above)) {
          return null;
        }
      }
      throw failure("look at", file, e);
    }
  }

  static UncheckedIOException failure(String verb, Path file, IOException cause) {
    return new UncheckedIOException("Cannot " + verb + " " + file + ": " + cause, cause);
  }

  private record MappedBlob(Mapping mapping) implements Blob {
    @Override
    public long size() {
      return mapping.bytes().byteSize();
    }

    @Override
    public MemorySegment slice(long offset, long length) {
      return mapping.bytes().asSlice(offset, length);
    }

    @Override
    public <T> T attachment(Class<T> type, Supplier<T> make) {
      return mapping.attachment(type, make);
    }

    @Override
    public void close() {
      mapping.close();
    }
  }
}
