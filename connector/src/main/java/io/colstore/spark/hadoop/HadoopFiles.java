package io.colstore.spark.hadoop;

import static org.apache.hadoop.fs.Options.OpenFileOptions.FS_OPTION_OPENFILE_LENGTH;
import static org.apache.hadoop.fs.Options.OpenFileOptions.FS_OPTION_OPENFILE_READ_POLICY;
import static org.apache.hadoop.fs.Options.OpenFileOptions.FS_OPTION_OPENFILE_READ_POLICY_RANDOM;
import static org.apache.hadoop.fs.Options.OpenFileOptions.FS_OPTION_OPENFILE_READ_POLICY_WHOLE_FILE;

import io.colstore.spark.shim.S3Listings;
import io.colstore.store.io.FileKind;
import io.colstore.store.io.LocalStorage;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.apache.commons.codec.digest.DigestUtils;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.CommonPathCapabilities;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.FSDataOutputStreamBuilder;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.FutureDataInputStreamBuilder;
import org.apache.hadoop.fs.Options;
import org.apache.hadoop.fs.ParentNotDirectoryException;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.PathIsNotEmptyDirectoryException;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.security.AccessControlException;
import org.apache.hadoop.util.functional.FutureIO;
import org.jspecify.annotations.Nullable;

/**
 * The plain operations on a file system, to which a missing file is no failure.
 *
 * @param observed whether reads may go to an observer name node of HDFS
 */
record HadoopFiles(FileSystem system, Service service, boolean observed) {
  /** The least that S3A asks for, in one request. */
  private static final int SHORT_READ = 64 << 10;

  /** A read of at most this is of a file's first fields. */
  private static final int PEEK = 64;

  static HadoopFiles of(FileSystem shared, Configuration configuration) throws IOException {
    Service service = Service.of(shared);
    FileSystem system = OwnClients.inPlaceOf(shared, service, configuration);
    return new HadoopFiles(system, service, service == Service.HDFS && isObserved(system));
  }

  private static boolean isObserved(FileSystem hdfs) {
    String provider = "dfs.client.failover.proxy.provider." + hdfs.getUri().getHost();
    return hdfs.getConf().get(provider, "").contains("Observer")
        || hdfs.getConf().getBoolean("dfs.client.rbf.observer.read.enable", false);
  }

  /** An observer shows a client its own changes, and those of others only late, or after this. */
  private void catchUp() throws IOException {
    if (observed) {
      system.msync();
    }
  }

  @Nullable FileStatus status(Path path) throws IOException {
    catchUp();
    try {
      return system.getFileStatus(path);
    } catch (FileNotFoundException | ParentNotDirectoryException absent) {
      // Google's client asks in a batch, and says this too if its part of that has failed.
      return service == Service.GOOGLE_CLOUD ? listedFile(path) : null;
    } catch (AccessControlException e) {
      // HDFS says this of a path below a file.
      if (String.valueOf(e.getMessage()).contains("is not a directory")) {
        return null;
      }
      throw e;
    }
  }

  private @Nullable FileStatus listedFile(Path path) throws IOException {
    try {
      FileStatus[] found = system.listStatus(path);
      return isOfFile(List.of(found), path) ? found[0] : null;
    } catch (FileNotFoundException absent) {
      return null;
    }
  }

  private static boolean isOfFile(List<FileStatus> listing, Path path) {
    return listing.size() == 1 && listing.getFirst().getPath().depth() == path.depth();
  }

  /** A directory's children. The file system follows the pages of a long listing. */
  List<FileStatus> list(Path directory) throws IOException {
    catchUp();
    try {
      List<FileStatus> children = List.of(system.listStatus(directory));
      return isOfFile(children, directory) ? List.of() : children;
    } catch (FileNotFoundException | ParentNotDirectoryException absent) {
      return List.of();
    } catch (AccessControlException denied) {
      if (status(directory) == null) {
        return List.of();
      }
      throw denied;
    }
  }

  /** The ETags of the few files that follow one in its directory, if one request tells them. */
  @Nullable Map<String, String> tagsAfter(Path file) throws IOException {
    // The buckets of S3 Express, which have this capability, list in no order.
    return service == Service.S3
            && !system.hasPathCapability(
                file, CommonPathCapabilities.DIRECTORY_LISTING_INCONSISTENT)
        ? S3Listings.after(system, file)
        : null;
  }

  /** The ETag that S3 gives a short file, unless that is encrypted with a key of the user's. */
  static String tag(byte[] content) {
    return '"' + DigestUtils.md5Hex(content) + '"';
  }

  /** A file that is replaced between its opening and its reading fails, and is read again. */
  byte @Nullable [] read(Path file, int limit) throws IOException {
    String policy =
        limit <= SHORT_READ
            ? FS_OPTION_OPENFILE_READ_POLICY_RANDOM
            : FS_OPTION_OPENFILE_READ_POLICY_WHOLE_FILE;
    Backoff backoff = new Backoff(1, Duration.ofMillis(5));
    while (true) {
      catchUp();
      FutureDataInputStreamBuilder opening = system.openFile(file);
      if (service == Service.S3 && limit <= PEEK) {
        // Given a length, S3A does not ask for it first. A shorter file just ends earlier.
        opening.optLong(FS_OPTION_OPENFILE_LENGTH, limit);
      }
      try (InputStream in = open(opening, policy)) {
        return in.readNBytes(limit);
      } catch (FileNotFoundException | ParentNotDirectoryException absent) {
        return null;
      } catch (AccessControlException denied) {
        if (status(file) == null) {
          return null;
        }
        throw denied;
      } catch (InterruptedIOException | AccessDeniedException e) {
        throw e;
      } catch (IOException e) {
        if (!backoff.awaitRetry()) {
          throw e;
        }
      }
    }
  }

  /** Under the random policy S3A asks for what is read, and otherwise for the rest of the file. */
  static FSDataInputStream open(FutureDataInputStreamBuilder file, String policy)
      throws IOException {
    return FutureIO.awaitFuture(file.opt(FS_OPTION_OPENFILE_READ_POLICY, policy).build());
  }

  /**
   * Starts a file, in place of any of that name, with the directories above it. It is durable once
   * it is closed.
   */
  FSDataOutputStream create(Path file) throws IOException {
    FSDataOutputStreamBuilder<?, ?> builder = system.createFile(file);
    if (builder instanceof DistributedFileSystem.HdfsDataOutputStreamBuilder hdfs) {
      // hsync would reach only the last block, and none of a file with erasure coding.
      hdfs.syncBlock();
    }
    // With this option S3 is not asked first whether the name is a directory's.
    return builder.recursive().overwrite(true).opt("fs.s3a.create.performance", true).build();
  }

  void write(Path file, byte[] content) throws IOException {
    try (FSDataOutputStream out = create(file)) {
      out.write(content);
    }
  }

  /** Rewrites a file that is only a hint, so that a failure is none. */
  void hint(Path file, byte[] content) {
    try {
      if (system instanceof DistributedFileSystem hdfs) {
        // HDFS would refuse a second writer of one file for as long as the first has its lease.
        Path staged = staged(file);
        write(staged, content);
        hdfs.rename(staged, file, Options.Rename.OVERWRITE);
      } else {
        write(file, content);
      }
    } catch (IOException | RuntimeException e) {
      ignore("write", file, e);
    }
  }

  /** Removes a file or an empty directory, and tells whether it did. */
  boolean delete(Path path) throws IOException {
    try {
      if (path.isRoot()) {
        return false;
      }
      if (system.delete(path, false)) {
        return true;
      }
    } catch (PathIsNotEmptyDirectoryException | FileNotFoundException kept) {
      return false;
    } catch (IOException e) {
      // Each cloud's client has an exception of its own for a directory that is not empty.
      if (list(path).isEmpty()) {
        throw e;
      }
      return false;
    }
    // Google's client also says false when its request failed, and a clean-up must then stop.
    if (service == Service.GOOGLE_CLOUD && status(path) != null) {
      throw new IOException("it is still there");
    }
    return false;
  }

  /** Removes a leftover that does no harm where it is. */
  void discard(Path file) {
    try {
      delete(file);
    } catch (IOException | RuntimeException e) {
      ignore("delete", file, e);
    }
  }

  static void ignore(String verb, Object what, Exception failure) {
    System.getLogger(HadoopFiles.class.getName())
        .log(System.Logger.Level.DEBUG, "Could not " + verb + " " + what, failure);
  }

  static boolean isInLog(Path path) {
    return !path.isRoot() && path.getParent().getName().equals(FileKind.LOG);
  }

  static Path stagingDirectory(Path file) {
    return new Path(file.getParent(), LocalStorage.STAGED);
  }

  /** A new name beside a file, for one attempt to create it. */
  static Path staged(Path file) {
    return new Path(stagingDirectory(file), file.getName() + "." + UUID.randomUUID());
  }

  /** The attempts to create a file that have begun and not ended. */
  List<Path> stagedFor(Path file) throws IOException {
    return list(stagingDirectory(file)).stream()
        .map(FileStatus::getPath)
        .filter(staged -> staged.getName().startsWith(file.getName() + "."))
        .toList();
  }

  static UncheckedIOException failure(String verb, Path path, IOException cause) {
    return new UncheckedIOException("Cannot " + verb + " " + path + ": " + cause, cause);
  }
}
