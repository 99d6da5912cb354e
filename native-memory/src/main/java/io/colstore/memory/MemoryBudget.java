package io.colstore.memory;

import java.util.Locale;
import java.util.concurrent.atomic.AtomicLong;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Counts allocated off-heap bytes against a limit. Mapped files do not count. Thread-safe. */
public final class MemoryBudget {
  static final String SETTING = "spark.colstore.memory.limit";

  private static final Pattern SIZE = Pattern.compile("(\\d+)\\s*(?:([kmgtp])i?)?b?");
  private static @Nullable MemoryBudget global;

  private final AtomicLong used = new AtomicLong();
  private volatile long limit;

  MemoryBudget(long limit) {
    this.limit = limit;
  }

  /**
   * The budget of this JVM. Its limit starts as the system property {@value #SETTING}, or else as
   * the maximum heap size.
   */
  public static synchronized MemoryBudget global() {
    // Not a static initializer: there, a bad setting would surface as a NoClassDefFoundError.
    if (global == null) {
      global = new MemoryBudget(defaultLimit());
    }
    return global;
  }

  /** The limit that {@link #global} starts with. */
  public static long defaultLimit() {
    String setting = System.getProperty(SETTING);
    return setting == null ? Runtime.getRuntime().maxMemory() : parse(setting);
  }

  /** The bytes in a limit such as {@code 2g}. */
  public static long parse(String setting) {
    Matcher size = SIZE.matcher(setting.strip().toLowerCase(Locale.ROOT));
    String problem = SETTING + " must be a size such as 512m or 2g, but is '" + setting + "'.";
    if (!size.matches()) {
      throw new IllegalArgumentException(problem);
    }
    int shift = size.group(2) == null ? 0 : 10 * ("kmgtp".indexOf(size.group(2)) + 1);
    try {
      return Math.multiplyExact(Long.parseLong(size.group(1)), 1L << shift);
    } catch (ArithmeticException | NumberFormatException tooLarge) {
      throw new IllegalArgumentException(problem, tooLarge);
    }
  }

  /** Changes the limit. What is already reserved stays, even past a lower limit. */
  public void setLimit(long bytes) {
    limit = checkSize(bytes);
  }

  public long limit() {
    return limit;
  }

  public long used() {
    return used.get();
  }

  /** Reserves the bytes, or throws {@link MemoryLimitException} and reserves nothing. */
  public void reserve(long bytes) {
    if (!tryReserve(bytes)) {
      throw new MemoryLimitException(bytes, used(), limit);
    }
  }

  /** Reserves the bytes if they fit, and says whether they did. */
  public boolean tryReserve(long bytes) {
    checkSize(bytes);
    long before;
    do {
      before = used.get();
      if (bytes > Math.max(0, limit - before)) {
        return false;
      }
    } while (!used.compareAndSet(before, before + bytes));
    return true;
  }

  /** Gives back bytes that were reserved. */
  public void release(long bytes) {
    used.addAndGet(-checkSize(bytes));
  }

  static long checkSize(long bytes) {
    if (bytes < 0) {
      throw new IllegalArgumentException("A memory size cannot be negative: " + bytes);
    }
    return bytes;
  }
}
