package io.colstore.spark.hadoop;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.apache.hadoop.fs.BulkDelete;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.util.ShutdownHookManager;

/**
 * The {@linkplain ConditionalPublisher intents} of attempts that have ended. No commit waits for
 * their removal, and those of a few seconds share one request. One that stays only makes a clean-up
 * leave an empty file.
 */
final class SpentIntents {
  private static final Duration DELAY = Duration.ofSeconds(5);

  private static final Map<FileSystem, List<Path>> WAITING = new HashMap<>();
  private static boolean removedAtExit;

  private SpentIntents() {}

  static void add(FileSystem system, Path intent) {
    synchronized (WAITING) {
      WAITING.computeIfAbsent(system, _ -> new ArrayList<>()).add(intent);
      if (!ShutdownHookManager.get().isShutdownInProgress()) {
        schedule(system);
        return;
      }
    }
    remove(system);
  }

  private static void schedule(FileSystem system) {
    if (!removedAtExit) {
      removedAtExit = true;
      // Before Hadoop closes its clients.
      ShutdownHookManager.get()
          .addShutdownHook(SpentIntents::removeAll, FileSystem.SHUTDOWN_HOOK_PRIORITY + 1);
    }
    if (WAITING.getOrDefault(system, List.of()).size() == 1) {
      CompletableFuture.delayedExecutor(
              DELAY.toMillis(), TimeUnit.MILLISECONDS, Thread::startVirtualThread)
          .execute(() -> remove(system));
    }
  }

  static void removeAll() {
    List<FileSystem> systems;
    synchronized (WAITING) {
      systems = List.copyOf(WAITING.keySet());
    }
    systems.forEach(SpentIntents::remove);
  }

  private static void remove(FileSystem system) {
    List<Path> intents;
    synchronized (WAITING) {
      intents = WAITING.remove(system);
    }
    if (intents == null) {
      return;
    }
    try (BulkDelete request = system.createBulkDelete(system.makeQualified(new Path("/")))) {
      for (int from = 0; from < intents.size(); from += request.pageSize()) {
        request.bulkDelete(
            intents.subList(from, Math.min(intents.size(), from + request.pageSize())));
      }
    } catch (IOException | RuntimeException e) {
      HadoopFiles.ignore("delete", intents, e);
    }
  }
}
