package io.colstore.spark.hadoop;

import static org.apache.hadoop.fs.Options.OpenFileOptions.FS_OPTION_OPENFILE_READ_POLICY;
import static org.apache.hadoop.fs.Options.OpenFileOptions.FS_OPTION_OPENFILE_READ_POLICY_RANDOM;
import static org.apache.hadoop.fs.Options.OpenFileOptions.FS_OPTION_OPENFILE_READ_POLICY_WHOLE_FILE;

import io.colstore.store.io.LocalStorage;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.time.Duration;
import java.util.List;
import java.util.UUID;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.FSDataOutputStreamBuilder;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.FutureDataInputStreamBuilder;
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
record HadoopFiles(FileSystem system, boolean observed) {
  /** The least that S3A asks for, in one request. */
  private static final int SHORT_READ = 64 << 10;

  static HadoopFiles of(Path directory, Configuration configuration) throws IOException {
    FileSystem system = S3Clients.inPlaceOf(directory.getFileSystem(configuration), configuration);
    return new HadoopFiles(system, system instanceof DistributedFileSystem && isObserved(system));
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
      return null;
    } catch (AccessControlException e) {
      // HDFS says this of a path below a file.
      if (String.valueOf(e.getMessage()).contains("is not a directory")) {
        return null;
      }
      throw e;
    }
  }

  /** A directory's children. The file system follows the pages of a long listing. */
  List<FileStatus> list(Path directory) throws IOException {
    catchUp();
    try {
      List<FileStatus> children = List.of(system.listStatus(directory));
      boolean isFile =
          children.size() == 1 && children.getFirst().getPath().depth() == directory.depth();
      return isFile ? List.of() : children;
    } catch (FileNotFoundException | ParentNotDirectoryException absent) {
      return List.of();
    } catch (AccessControlException denied) {
      if (status(directory) == null) {
        return List.of();
      }
      throw denied;
    }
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
      try (InputStream in = open(system.openFile(file), policy)) {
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

  /** Removes a file or an empty directory, and tells whether it did. */
  boolean delete(Path path) throws IOException {
    try {
      return !path.isRoot() && system.delete(path, false);
    } catch (PathIsNotEmptyDirectoryException | FileNotFoundException kept) {
      return false;
    }
  }

  /** Removes a leftover that does no harm where it is. */
  void discard(Path file) {
    try {
      delete(file);
    } catch (IOException | RuntimeException e) {
      System.getLogger(HadoopFiles.class.getName())
          .log(System.Logger.Level.DEBUG, "Could not delete " + file, e);
    }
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
