package io.colstore.spark.shim;

import java.lang.StackWalker.StackFrame;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.apache.spark.sql.DataFrameWriter;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.SaveMode;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import scala.jdk.javaapi.CollectionConverters;

/**
 * The call of a {@link DataFrameWriter} that this thread is carrying out. It is read from the
 * stack, because Spark's plans lose two things that decide which rows a table keeps:
 *
 * <ul>
 *   <li>{@code insertInto} drops its options, unless the writer also names a V2 format.
 *   <li>{@code saveAsTable} in overwrite mode becomes {@code CREATE OR REPLACE}. Spark marks it
 *       only for a source that is named as the format, and that implements {@code
 *       SupportsV1OverwriteWithSaveAsTable}. An older Spark lacks that interface, so the entry
 *       class would no longer load there, and every lookup of any format would fail with it.
 * </ul>
 *
 * <p>A writer always looks up its format first, which instantiates every registered source. So the
 * entry class calls {@link #notice}, which finds the writer on the stack.
 *
 * @param blocks whether the writer runs the command itself. Spark Connect asks it only for the
 *     plan, and has a new thread for each request
 * @param request null if the JVM does not show the stack's variables
 */
public record WriterCall(Kind kind, boolean blocks, @Nullable Request request) {
  private static final String WRITER = "org.apache.spark.sql.classic.DataFrameWriter";

  /** A lookup of a format is at most this many frames below the writer. */
  private static final int LOOKUP_DEPTH = 48;

  private static final ThreadLocal<WriterCall> LATEST = new ThreadLocal<>();
  private static final @Nullable Locals LOCALS = Locals.open();

  /** The writer's method. */
  public enum Kind {
    SAVE("save"),
    SAVE_AS_TABLE("saveAsTable"),
    INSERT_INTO("insertInto");

    private final String method;

    Kind(String method) {
      this.method = method;
    }

    private boolean runsIn(StackFrame frame) {
      return frame.getClassName().equals(WRITER) && frame.getMethodName().equals(method);
    }

    private boolean isPlannedIn(StackFrame frame) {
      return frame.getClassName().equals(WRITER)
          && frame.getMethodName().equals(method + "Command");
    }
  }

  /** What the writer was given. {@code withSchemaEvolution()} shows as {@code mergeSchema}. */
  public record Request(SaveMode mode, Map<String, String> options, StructType schema) {}

  /** Remembers the writer that is looking up its format, if it is one that does. */
  public static void notice() {
    List<StackFrame> frames =
        StackWalker.getInstance().walk(all -> all.limit(LOOKUP_DEPTH).toList());
    for (Kind kind : Kind.values()) {
      if (frames.stream().anyMatch(kind::isPlannedIn)) {
        boolean blocks = isOnStack(kind::runsIn);
        LATEST.set(new WriterCall(kind, blocks, LOCALS == null ? null : LOCALS.request(kind)));
      }
    }
  }

  /** Null outside of a writer's call. */
  public static @Nullable WriterCall current() {
    WriterCall call = LATEST.get();
    if (call != null && call.blocks && !isOnStack(call.kind::runsIn)) {
      LATEST.remove();
      return null;
    }
    return call;
  }

  public static boolean isIn(Kind kind) {
    WriterCall call = current();
    return call != null && call.kind == kind;
  }

  /**
   * Whether a table that is being loaded now is the one written to. The writer loads that itself,
   * or leaves it to the analyzer, which has no other name to resolve.
   */
  public boolean isLoadingTarget() {
    return isOnStack(
        frame ->
            kind.isPlannedIn(frame)
                || (kind == Kind.INSERT_INTO
                    && frame.getClassName().endsWith(".RelationResolution")));
  }

  private static boolean isOnStack(Predicate<StackFrame> test) {
    return StackWalker.getInstance().walk(frames -> frames.anyMatch(test));
  }

  /** The JDK's view of a frame's variables, which the flags of Spark's launcher open. */
  private record Locals(StackWalker walker, Method ofFrame) {
    static @Nullable Locals open() {
      try {
        Class<?> live = Class.forName("java.lang.LiveStackFrame");
        Method walker = live.getMethod("getStackWalker");
        Method locals = live.getMethod("getLocals");
        return walker.trySetAccessible() && locals.trySetAccessible()
            ? new Locals((StackWalker) walker.invoke(null), locals)
            : null;
      } catch (ReflectiveOperationException closed) {
        return null;
      }
    }

    @Nullable Request request(Kind kind) {
      StackFrame frame =
          walker.walk(frames -> frames.filter(kind::isPlannedIn).findFirst()).orElseThrow();
      try {
        return ((Object[]) ofFrame.invoke(frame))[0] instanceof DataFrameWriter<?> writer
            ? requestOf(writer)
            : null;
      } catch (ReflectiveOperationException | ClassCastException otherSpark) {
        return null;
      }
    }

    private static Request requestOf(DataFrameWriter<?> writer)
        throws ReflectiveOperationException {
      Map<String, String> options =
          new HashMap<>(CollectionConverters.asJava(writer.extraOptions().originalMap()));
      if (writer._withSchemaEvolution()) {
        options.put("mergeSchema", "true");
      }
      Field rows = writer.getClass().getDeclaredField("df");
      rows.setAccessible(true);
      return new Request(writer.curmode(), options, ((Dataset<?>) rows.get(writer)).schema());
    }
  }
}
