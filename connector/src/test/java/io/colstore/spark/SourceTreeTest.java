package io.colstore.spark;

import static java.util.stream.Collectors.groupingBy;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** What a newcomer meets in the folders of all modules. */
class SourceTreeTest {
  private static final String PACKAGE_INFO = "package-info.java";

  /** Eight, and one more for the connector's shim. */
  private static final int MAX_SIBLINGS = 9;

  @Test
  void noSimpleNameOccursTwice() throws IOException {
    assertThat(
            under("src").stream()
                .filter(path -> path.toString().endsWith(".java") && !path.endsWith(PACKAGE_INFO))
                .collect(groupingBy(Path::getFileName))
                .values())
        .hasSizeGreaterThan(500)
        .filteredOn(namesakes -> namesakes.size() > 1)
        .isEmpty();
  }

  @Test
  void aPackageHasFewSiblings() throws IOException {
    assertThat(packages().stream().collect(groupingBy(Path::getParent)).values())
        .allSatisfy(siblings -> assertThat(siblings).hasSizeLessThanOrEqualTo(MAX_SIBLINGS));
  }

  @Test
  void eachPackageSaysWhatItIsFor() throws IOException {
    // The entry classes and their package's page are compiled for Java 8, in a folder of their own.
    assertThat(packages())
        .filteredOn(folder -> !folder.endsWith("java/io/colstore/spark"))
        .isNotEmpty()
        .allSatisfy(folder -> assertThat(folder.resolve(PACKAGE_INFO)).exists());
  }

  private static List<Path> packages() throws IOException {
    return under("src/main").stream()
        .filter(path -> Files.isDirectory(path) && path.toString().contains("/io/colstore/"))
        .toList();
  }

  private static List<Path> under(String folder) throws IOException {
    List<Path> all = new ArrayList<>();
    for (String module : List.of("native-memory", "store", "connector", "it")) {
      try (Stream<Path> paths = Files.walk(Path.of("..", module, folder))) {
        paths.forEach(all::add);
      }
    }
    return all;
  }
}
