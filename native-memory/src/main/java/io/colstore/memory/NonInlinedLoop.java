package io.colstore.memory;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.reflect.Method;

/**
 * A vector loop that the compiler cannot inline into its callers, because it is called through a
 * handle that is no constant. Inlined, a loop may exhaust the caller's inlining limits, and then it
 * boxes its vectors and runs several times slower. It would also be compiled again in each caller.
 */
final class NonInlinedLoop {
  private volatile MethodHandle handle;

  /** The one static method with this name, which is not private and throws nothing checked. */
  NonInlinedLoop(Class<?> owner, String name) {
    handle = find(owner, name);
  }

  MethodHandle handle() {
    return handle;
  }

  /** Turns what a call of the handle threw back into what the loop threw. */
  static RuntimeException unchecked(Throwable thrown) {
    if (thrown instanceof Error error) {
      throw error;
    }
    return (RuntimeException) thrown;
  }

  private static MethodHandle find(Class<?> owner, String name) {
    try {
      for (Method method : owner.getDeclaredMethods()) {
        if (method.getName().equals(name)) {
          return MethodHandles.lookup().unreflect(method);
        }
      }
      throw new NoSuchMethodException(name);
    } catch (ReflectiveOperationException broken) {
      throw new LinkageError("colstore cannot load its vector loop " + name + ".", broken);
    }
  }
}
