package io.colstore.it.suite;

import io.colstore.it.harness.ChildProcess;
import io.colstore.it.harness.LocalSpark;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import org.apache.spark.sql.SparkSession;

/** Times TPC-H in a new JVM, whose main class calls {@link #serve}. */
final class OtherJvm {
  private OtherJvm() {}

  /** The data's files must exist. The main class gets the given arguments last. */
  @SuppressWarnings("unchecked") // The other JVM runs serve, which writes this type.
  static Map<String, Timing> time(
      List<String> flags, Class<?> main, TpchData data, String... arguments)
      throws IOException, InterruptedException, ClassNotFoundException {
    Path results = LocalSpark.newScratch().resolve("timings");
    List<String> command = new ArrayList<>(flags);
    command.addAll(
        List.of(
            main.getName(), data.directory().toString(), "" + data.scale(), results.toString()));
    command.addAll(List.of(arguments));
    ChildProcess.java(main.getSimpleName(), command);
    try (ObjectInputStream in = new ObjectInputStream(Files.newInputStream(results))) {
      return (Map<String, Timing>) in.readObject();
    }
  }

  static void serve(
      String[] args,
      Map<String, Object> settings,
      BiFunction<SparkSession, TpchData, Map<String, Timing>> work)
      throws IOException {
    try (LocalSpark spark = LocalSpark.start(settings);
        ObjectOutputStream out = new ObjectOutputStream(Files.newOutputStream(Path.of(args[2])))) {
      out.writeObject(
          work.apply(spark.session(), new TpchData(Path.of(args[0]), Double.parseDouble(args[1]))));
    }
  }
}
