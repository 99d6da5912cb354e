package io.colstore.store.compatibility;

import static java.nio.file.StandardOpenOption.CREATE_NEW;

import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;

/** A zip, since no tool changes its line endings or ignores its files, and no vacuum finds it. */
final class FixtureZip {
  private FixtureZip() {}

  static void pack(Path directory, Path zip) throws IOException {
    try (ZipOutputStream out = new ZipOutputStream(Files.newOutputStream(zip, CREATE_NEW));
        Stream<Path> files = Files.walk(directory)) {
      for (Path file : files.filter(Files::isRegularFile).sorted().toList()) {
        out.putNextEntry(new ZipEntry(directory.relativize(file).toString()));
        Files.copy(file, out);
      }
    }
  }

  /** Copies what lies under {@code table} in a zip into a directory. */
  static void unpackTable(FileSystem zip, Path directory) throws IOException {
    try (Stream<Path> files = Files.walk(zip.getPath("table"))) {
      for (Path file : files.skip(1).toList()) {
        Files.copy(file, directory.resolve(file.subpath(1, file.getNameCount()).toString()));
      }
    }
  }
}
