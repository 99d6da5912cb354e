package io.colstore.it.cluster;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicReference;

/** Mistreats the puts of commits when told to. */
final class FaultyProxy extends RecordingProxy {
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

  FaultyProxy(int serverPort) throws IOException {
    super(serverPort);
  }

  @Override
  void answer(String head, byte[] body, OutputStream reply) throws IOException {
    String sent = ignoresConditions ? head.replaceAll("(?i)If-None-Match:.*\r\n", "") : head;
    if (!head.startsWith("PUT ") || !head.contains(".commit HTTP/")) {
      super.answer(sent, body, reply);
    } else if (isInConflict()) {
      reply.write(CONFLICT.getBytes(ISO_8859_1));
    } else if (!dropsCommits) {
      commit(sent, body, reply);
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
