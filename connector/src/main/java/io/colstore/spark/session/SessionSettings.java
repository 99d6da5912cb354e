package io.colstore.spark.session;

import io.colstore.engine.batch.MemoryReservation;
import io.colstore.memory.Kernels;
import io.colstore.memory.MemoryBudget;
import io.colstore.store.error.ColstoreException;
import io.colstore.store.io.cache.SegmentCache;
import java.io.Serializable;
import java.util.List;
import java.util.Locale;
import org.apache.spark.sql.internal.SQLConf;
import org.jspecify.annotations.Nullable;

/**
 * The {@code spark.colstore.*} settings. The driver reads them for each statement, and tasks carry
 * them to the executors.
 *
 * @param memoryLimit in bytes, or null for each JVM's default
 */
public record SessionSettings(@Nullable Long memoryLimit, boolean simd, Pushdown pushdown)
    implements Serializable {
  private static final String MEMORY_LIMIT = "spark.colstore.memory.limit";
  private static final String CACHE_DIRECTORY = "spark.colstore.cache.dir";
  private static final String CACHE_LIMIT = "spark.colstore.cache.limit";
  private static final String SIMD = "spark.colstore.simd";
  private static final String PUSHDOWN = "spark.colstore.pushdown";

  /** How much of a query the store takes over. */
  public enum Pushdown {
    ALL,
    SCAN,
    NONE
  }

  /** The settings of the active session. */
  public static SessionSettings current() {
    SQLConf conf = SQLConf.get();
    String limit = conf.getConfString(MEMORY_LIMIT, null);
    return new SessionSettings(
        limit == null ? null : MemoryBudget.parse(limit),
        choice(conf, SIMD, "true", "false").equals("true"),
        Pushdown.valueOf(choice(conf, PUSHDOWN, "all", "scan", "none").toUpperCase(Locale.ROOT)));
  }

  /**
   * The active session's cache of remote segments. A remote storage carries it to the executors.
   */
  static SegmentCache cache() {
    SQLConf conf = SQLConf.get();
    String directory = conf.getConfString(CACHE_DIRECTORY, "").strip().replaceFirst("^file:", "");
    if (directory.contains("://")) {
      throw new ColstoreException(CACHE_DIRECTORY + " must be a directory on a local disk.");
    }
    String limit = conf.getConfString(CACHE_LIMIT, null);
    try {
      return new SegmentCache(
          directory.isEmpty() ? null : directory,
          limit == null ? SegmentCache.DEFAULT_LIMIT : MemoryBudget.parse(limit));
    } catch (IllegalArgumentException _) {
      throw new ColstoreException(
          CACHE_LIMIT + " must be a size such as 512m or 100g, but is '" + limit + "'.");
    }
  }

  public Kernels kernels() {
    return Kernels.of(simd);
  }

  /** What queries can hold in an executor with a heap of this size. */
  public long queryMemory(long heap) {
    return MemoryReservation.limit(memoryLimit == null ? heap : memoryLimit, heap);
  }

  /** Sets the memory budget of this JVM. */
  public void limitMemory() {
    MemoryBudget.global().setLimit(memoryLimit == null ? MemoryBudget.defaultLimit() : memoryLimit);
  }

  /** The first choice is the default. */
  private static String choice(SQLConf conf, String key, String... choices) {
    String given = conf.getConfString(key, choices[0]);
    String chosen = given.strip().toLowerCase(Locale.ROOT);
    if (!List.of(choices).contains(chosen)) {
      throw new ColstoreException(
          key + " must be one of " + String.join(", ", choices) + ", but is '" + given + "'.");
    }
    return chosen;
  }
}
