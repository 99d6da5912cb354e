package io.colstore.memory;

import java.util.HashMap;
import java.util.Map;
import java.util.function.Supplier;

/**
 * What the readers of one file share: at most one object of each type. Making one may read the
 * file, so it happens under this object's lock and not under the file's. Thread-safe.
 */
public final class Attachments {
  private final Map<Class<?>, Object> byType = new HashMap<>();

  /** The object of this type, made on first use. If making it fails, the next call tries again. */
  public synchronized <T> T get(Class<T> type, Supplier<T> make) {
    Object attachment = byType.get(type);
    if (attachment == null) {
      attachment = make.get();
      byType.put(type, attachment);
    }
    return type.cast(attachment);
  }
}
