package io.colstore.store;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.arrow.vector.types.pojo.Field;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The Java API in a JVM of its own: no vector module, and none of Chronicle's flags. */
class JvmFlagsTest {
  private static final String OPENS = "--add-opens=java.base/java.nio=ALL-UNNAMED";
  private static final String UNSAFE = "--sun-misc-unsafe-memory-access=allow";

  @TempDir Path directory;

  /** Upserts a few keys, and prints those that are left after a delete. */
  static final class Service extends ApiTest {
    public static void main(String[] arguments) {
      Service service = new Service();
      service.directory = Path.of(arguments[0]);
      Field id = field("id", INT);
      ColstoreTable table = service.create(Map.of("primaryKey", "id"), id);
      IntStream.range(0, 3).forEach(key -> table.upsert(service.batch(List.of(id), key, key + 1)));
      table.delete(Where.equal("id", 1));
      System.out.println(service.rows(table.scan()));
    }
  }

  /** Opens a table before it touches Arrow. */
  static final class Opener {
    public static void main(String[] arguments) {
      ColstoreTable.open(Path.of(arguments[0]));
    }
  }

  private String run(Class<?> program, String... flags) throws Exception {
    List<String> command =
        new ArrayList<>(
            List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1"));
    command.addAll(List.of(flags));
    command.addAll(
        List.of(
            "-cp", System.getProperty("java.class.path"), program.getName(), directory.toString()));
    try (var output =
        new ProcessBuilder(command).redirectErrorStream(true).start().getInputStream()) {
      return new String(output.readAllBytes(), UTF_8);
    }
  }

  @Test
  void arrowsTwoFlagsAreEnough() throws Exception {
    assertThat(run(Service.class, OPENS, UNSAFE)).contains("[0, 2, 3]").doesNotContain("Exception");
  }

  @Test
  void aMissingFlagIsNamed() throws Exception {
    assertThat(run(Opener.class, OPENS)).contains("ColstoreException", UNSAFE);
    assertThat(run(Opener.class, UNSAFE)).contains("ColstoreException", OPENS);
  }
}
