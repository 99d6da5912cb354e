package io.colstore.spark.shim;

import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import scala.Product;

/**
 * Calls a method of Spark to which later releases have added parameters with defaults. Scala fills
 * those in when it compiles a caller, so a plain call would link against one release only.
 */
public final class ScalaCalls {
  private ScalaCalls() {}

  /** Calls a method of a Scala object, with the defaults of any parameters after the given ones. */
  public static Object withDefaults(Object module, String name, Object... given) {
    Method method = find(module, name);
    Object[] arguments = Arrays.copyOf(given, method.getParameterCount());
    for (int i = given.length; i < arguments.length; i++) {
      // A default takes the arguments of the parameter lists before its own.
      Method fallback = find(module, name + "$default$" + (i + 1));
      arguments[i] =
          invoke(fallback, module, Arrays.copyOf(arguments, fallback.getParameterCount()));
    }
    return invoke(method, module, arguments);
  }

  /** A copy of a case class, with the fields of these names changed. */
  @SuppressWarnings("unchecked") // copy returns the class that it is called on.
  public static <T extends Product> T copy(T original, Map<String, ?> changes) {
    Map<String, Object> unused = new HashMap<>(changes);
    Object[] fields = new Object[original.productArity()];
    for (int i = 0; i < fields.length; i++) {
      Object changed = unused.remove(original.productElementName(i));
      fields[i] = changed != null ? changed : original.productElement(i);
    }
    if (!unused.isEmpty()) {
      throw unsupported(original, unused.keySet().toString(), null);
    }
    return (T) invoke(find(original, "copy"), original, fields);
  }

  private static Method find(Object module, String name) {
    List<Method> named =
        Arrays.stream(module.getClass().getDeclaredMethods())
            .filter(method -> method.getName().equals(name) && !method.isBridge())
            .toList();
    if (named.size() != 1) {
      throw unsupported(module, name, null);
    }
    return named.getFirst();
  }

  private static Object invoke(Method method, Object module, Object[] arguments) {
    try {
      return method.invoke(module, arguments);
    } catch (InvocationTargetException e) {
      throw e.getCause() instanceof RuntimeException own
          ? own
          : unsupported(module, method.getName(), e);
    } catch (IllegalAccessException | IllegalArgumentException e) {
      throw unsupported(module, method.getName(), e);
    }
  }

  private static UnsupportedOperationException unsupported(
      Object module, String name, @Nullable Exception cause) {
    return new UnsupportedOperationException(
        "colstore cannot call %s.%s in Spark %s. A later release of colstore may."
            .formatted(
                module.getClass().getName(),
                name,
                org.apache.spark.package$.MODULE$.SPARK_VERSION()),
        cause);
  }
}
