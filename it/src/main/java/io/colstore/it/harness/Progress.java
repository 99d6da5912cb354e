package io.colstore.it.harness;

import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/** Shows a long step as one line that gains a dot every few seconds and ends with its time. */
public final class Progress {
  private Progress() {}

  public static void run(String step, Runnable work) {
    get(
        step,
        () -> {
          work.run();
          return step;
        });
  }

  public static <T> T get(String step, Supplier<T> work) {
    System.out.print(step + " .");
    long start = System.nanoTime();
    try (var clock = Executors.newSingleThreadScheduledExecutor()) {
      var _ = clock.scheduleAtFixedRate(() -> System.out.print('.'), 0, 3, TimeUnit.SECONDS);
      return work.get();
    } finally {
      System.out.println(" " + Figure.time(step, (double) (System.nanoTime() - start)).text());
    }
  }
}
