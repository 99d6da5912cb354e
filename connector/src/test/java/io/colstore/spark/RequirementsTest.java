package io.colstore.spark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatNoException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RequirementsTest {
  @ParameterizedTest
  @CsvSource({"1.8.0_402, 3.5.1", "17.0.9, 4.2.1", "24, 4.3.0", "25.0.3, 4.1.4", "25, 3.10.0"})
  void namesNeededAndFoundVersions(String java, String spark) {
    assertThatThrownBy(() -> Requirements.check(java, spark))
        .hasMessageContainingAll("Java 25", "Spark 4.2", "Java " + java, "Spark " + spark);
  }

  @ParameterizedTest
  @CsvSource({"25, 4.2.0", "26-ea, 4.10.1-vendor", "25.0.3, 5.0.0-SNAPSHOT", "25, unknown"})
  void acceptsLaterVersions(String java, String spark) {
    assertThatNoException().isThrownBy(() -> Requirements.check(java, spark));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"ColstoreCatalog", "ColstoreExtensions", "ColstoreSource", "Requirements"})
  void entryClassesLoadOnJava8(String name) throws IOException {
    try (InputStream in = ColstoreSource.class.getResourceAsStream(name + ".class")) {
      assertThat(ByteBuffer.wrap(in.readAllBytes()).getShort(6)).isEqualTo((short) 52);
    }
  }
}
