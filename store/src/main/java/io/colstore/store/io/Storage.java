package io.colstore.store.io;

import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.lang.foreign.MemorySegment;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The directory of one table. Names are relative to it and are always made by the store, never
 * taken from a file or a user. Failures surface as {@link UncheckedIOException}.
 */
public interface Storage extends Serializable {
  /** A file or directory in a listing. */
  record Entry(String name, boolean directory, long size, long modifiedMillis) {}

  /** What became of an attempt to {@link #publish}. */
  enum Outcome {
    PUBLISHED,
    REFUSED
  }

  /** A failure of {@link #publish} after which nobody can tell whether it took effect, or will. */
  final class UnknownOutcomeException extends UncheckedIOException {
    private static final long serialVersionUID = 1;

    public UnknownOutcomeException(String file, Exception cause) {
      super("Cannot tell whether " + file + " was created: " + cause, new IOException(cause));
    }
  }

  /**
   * The next content of a short file that is only a hint.
   *
   * @param before what it holds unless a change to it was lost, which no other table's does; empty
   *     if it is new
   */
  @SuppressWarnings("ArrayRecordComponent") // Nothing compares hints.
  record Hint(String name, byte[] before, byte[] after) {}

  /** The bytes of a file from one offset up to another. */
  record Range(long from, long to) {}

  /**
   * What a reader knows of a file before it opens it, which spares a remote storage questions.
   *
   * @param size the file's length, or -1
   * @param footerBytes how much of its end the reader needs first, or 0
   * @param requests where the requests for this reader are counted
   */
  record Outline(long size, int footerBytes, LongAdder requests) {
    public static Outline unknown() {
      return new Outline(-1, 0, new LongAdder());
    }
  }

  /** A file in the making. Its creator closes it; without {@link #finish}, that deletes it. */
  interface Output extends AutoCloseable {
    void write(byte[] bytes, int from, int length);

    /** Makes the file and its name durable. */
    void finish();

    @Override
    void close();
  }

  /** The bytes of an immutable file, valid until its opener closes it. */
  interface Blob extends AutoCloseable {
    long size();

    MemorySegment slice(long offset, long length);

    /** One object that is shared by all who have these same bytes open. */
    <T> T attachment(Class<T> type, Supplier<T> make);

    /** Says that the bytes failed a check, so that no copy of them is used again. */
    default void distrust() {}

    @Override
    void close();
  }

  /** The directory's canonical name: equal for equal directories. */
  String location();

  /** A file's name for messages. */
  default String describe(String name) {
    return location() + "/" + name;
  }

  /** The first {@code limit} bytes of a file, or null if there is no such file. */
  byte @Nullable [] read(String name, int limit);

  default byte @Nullable [] read(String name) {
    return read(name, Integer.MAX_VALUE);
  }

  /** Opens an immutable file, or returns null if there is none. */
  @Nullable Blob open(String name);

  /** The same. If it is told the length, it may find only later that the file is missing. */
  default @Nullable Blob open(String name, Outline outline) {
    return open(name);
  }

  /**
   * Says which parts of an immutable file will soon be read, so that a remote storage can start to
   * fetch them. It may ask {@code parts} in another thread, or not at all, and never fails.
   */
  default void readAhead(String name, Outline outline, Function<Blob, List<Range>> parts) {}

  /** Whether a file is copied to the machine that opens it. */
  default boolean isRemote() {
    return false;
  }

  /** The same directory, read past any local copies of its files. */
  default Storage uncached() {
    return this;
  }

  /** The directory above this one, or null if there is none. */
  default @Nullable Storage parent() {
    return null;
  }

  /** Starts a file that must not exist yet. */
  Output create(String name);

  /**
   * Creates a file whole, durably, and only if the name is free and {@code guard} holds. If the
   * name is {@linkplain #delete deleted} after the guard was asked, the attempt is refused, however
   * long the caller was paused in between.
   */
  Outcome publish(String name, byte[] content, BooleanSupplier guard);

  /** The same, and if the file is published, writes a {@linkplain #hint hint}. */
  default Outcome publish(String name, byte[] content, BooleanSupplier guard, Hint hint) {
    Outcome outcome = publish(name, content, guard);
    if (outcome == Outcome.PUBLISHED) {
      hint(hint.name(), hint.after());
    }
    return outcome;
  }

  /** Replaces a short file that is only a hint: it may tear, be lost, or not be written at all. */
  void hint(String name, byte[] content);

  /** What is at a name ({@code ""} is the directory itself), or null. */
  @Nullable Entry find(String name);

  /** The entries of a directory, in no order; none if it does not exist. */
  List<Entry> list(String directory);

  /**
   * The files beside a name that sort after it, each with a test that only its content can pass,
   * though that need not. Null unless they are few, and one request tells them all.
   */
  default @Nullable Map<String, Predicate<byte[]>> filesAfter(String name) {
    return null;
  }

  /** Removes a file, or a directory if it is empty. A missing one is no fault. */
  void delete(String name);

  /**
   * Removes files in their order, for as long as {@code guard} holds before each. Where the file
   * system allows, a caller that is paused after the guard removes nothing of a table that was
   * meanwhile dropped and made again.
   *
   * @return how many of the names it got through
   */
  default int deleteWhile(List<String> names, BooleanSupplier guard) {
    int done = 0;
    while (done < names.size() && guard.getAsBoolean()) {
      delete(names.get(done++));
    }
    return done;
  }
}
