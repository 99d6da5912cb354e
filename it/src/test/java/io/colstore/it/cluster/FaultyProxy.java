package io.colstore.it.cluster;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicReference;
import java.util.regex.Pattern;

/** Mistreats the puts of commits when told to. */
final class FaultyProxy extends RecordingProxy {
  private static final String ACCEPTED =
      "HTTP/1.1 200 OK\r\nConnection: close\r\nContent-Length: 0\r\n\r\n";
  private static final String CONFLICT =
      "HTTP/1.1 409 Conflict\r\nConnection: close\r\n\r\n"
          + "<Error><Code>ConditionalRequestConflict</Code></Error>";

  /** Runs between the next commit and the loss of its reply. */
  final AtomicReference<Runnable> beforeLoss = new AtomicReference<>();

  /** For so long after the next put of a commit, all such puts meet another that is in flight. */
  final AtomicReference<Duration> conflict = new AtomicReference<>();

  private volatile long conflictEnds = System.nanoTime();

  volatile boolean dropsCommits;
  volatile boolean ignoresConditions;

  private final Pattern commit;

  /** The put that decides a commit is known by how its address ends, or goes on. */
  FaultyProxy(int serverPort, String commitAddress) throws IOException {
    super(serverPort);
    commit = Pattern.compile("PUT \\S*" + commitAddress);
  }

  @Override
  void answer(String head, byte[] body, OutputStream reply) throws IOException {
    if (ignoresConditions) {
      ByteArrayOutputStream held = new ByteArrayOutputStream();
      super.answer(head, body, held);
      reply.write(
          held.toString(ISO_8859_1).startsWith("HTTP/1.1 412")
              ? ACCEPTED.getBytes(ISO_8859_1)
              : held.toByteArray());
    } else if (!commit.matcher(head).lookingAt()) {
      super.answer(head, body, reply);
    } else if (isInConflict()) {
      reply.write(CONFLICT.getBytes(ISO_8859_1));
    } else if (!dropsCommits) {
      commit(head, body, reply);
    }
  }

  private void commit(String head, byte[] body, OutputStream reply) throws IOException {
    ByteArrayOutputStream held = new ByteArrayOutputStream();
    // S3 tests a condition and writes in one step. moto takes two, and no lock.
    synchronized (this) {
      super.answer(head, body, held);
    }
    Runnable meanwhile = beforeLoss.getAndSet(null);
    if (meanwhile == null) {
      held.writeTo(reply);
    } else {
      meanwhile.run();
    }
  }

  private boolean isInConflict() {
    Duration asked = conflict.getAndSet(null);
    if (asked != null) {
      conflictEnds = System.nanoTime() + asked.toNanos();
    }
    return System.nanoTime() - conflictEnds < 0;
  }
}
