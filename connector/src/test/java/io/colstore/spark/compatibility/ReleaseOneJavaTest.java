package io.colstore.spark.compatibility;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import javax.tools.ToolProvider;
import org.assertj.core.api.InstanceOfAssertFactories;
import org.junit.jupiter.api.Test;

/** Runs {@code ApiProgram}, which was written for release 1. */
class ReleaseOneJavaTest extends ReleaseOneFiles {
  @Test
  void asItWasCompiledThen() throws Exception {
    run(directory.resolve("classes"));
  }

  @Test
  void asItCompilesNow() throws Exception {
    Path classes = directory.resolve("recompiled");
    String[] arguments = {
      "-proc:none", "-d", classes.toString(), SOURCES.resolve("ApiProgram.java").toString()
    };
    ByteArrayOutputStream errors = new ByteArrayOutputStream();
    int status = ToolProvider.getSystemJavaCompiler().run(null, null, errors, arguments);
    assertThat(status).as(errors.toString(UTF_8)).isZero();
    run(classes);
  }

  private void run(Path classes) throws Exception {
    try (URLClassLoader loader =
        new URLClassLoader(new URL[] {classes.toUri().toURL()}, getClass().getClassLoader())) {
      Object seen =
          loader
              .loadClass("ApiProgram")
              .getMethod("run", Path.class)
              .invoke(null, directory.resolve("cities"));
      assertThat(seen)
          .asInstanceOf(InstanceOfAssertFactories.LIST)
          .containsExactly(
              "names its directory: true",
              "schema: Schema<id: Int(64, true) not null, city: Utf8>",
              "properties: {autoMerge=false, primaryKey=id}",
              "append: 1",
              "upsert: 2",
              "delete: 3",
              "commit: 4",
              "version: 4",
              "cities at 1: [Bergen, Lund, Oslo, null]",
              "all: [1 Oslo, 2 Bodø, 3 null, 5 Borås]",
              "in: [1, 5]",
              "and: [2, 3]",
              "or: [1, 5]",
              "isNull: [3]",
              "not: [1]",
              "conflict at: 5",
              "no table: refused",
              "cause: own",
              "reasons: true",
              "colstore: struct<id:bigint,city:string>",
              "lake: [default]");
    }
  }
}
