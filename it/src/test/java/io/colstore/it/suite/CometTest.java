package io.colstore.it.suite;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.net.URL;
import java.net.URLClassLoader;
import java.util.List;
import org.junit.jupiter.api.Test;

class CometTest {
  /** Spark, and none of colstore. */
  private static final ClassLoader SPARK =
      new ClassLoader(CometTest.class.getClassLoader()) {
        @Override
        protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
          if (name.startsWith("io.colstore.")) {
            throw new ClassNotFoundException(name);
          }
          return super.loadClass(name, resolve);
        }
      };

  @Test
  void whatItsJvmRunsLoadsWithoutColstore() throws Exception {
    URL[] benchmarks = {Comet.class.getProtectionDomain().getCodeSource().getLocation()};
    try (URLClassLoader loader = new URLClassLoader(benchmarks, SPARK)) {
      for (Class<?> used :
          List.of(Comet.class, OtherJvm.class, SparkEngines.class, Timing.class, TpchData.class)) {
        assertThat(Class.forName(used.getName(), true, loader).getClassLoader()).isSameAs(loader);
      }
      assertThatThrownBy(() -> Class.forName(ColstoreTables.class.getName(), true, loader))
          .isInstanceOf(NoClassDefFoundError.class);
    }
  }
}
