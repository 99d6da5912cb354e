package io.colstore.it.cluster;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.time.Duration;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicReference;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Stands before the test's S3 server, which takes one request for each connection, and mistreats
 * the puts of commits when told to. Its creator closes it.
 */
final class FaultyProxy implements AutoCloseable {
  private static final Pattern LENGTH = Pattern.compile("(?im)^Content-Length: (\\d+)");
  private static final Pattern EXPECT = Pattern.compile("(?i)Expect: 100-continue\r\n");

  private static final String CONFLICT =
      "HTTP/1.1 409 Conflict\r\nConnection: close\r\n\r\n"
          + "<Error><Code>ConditionalRequestConflict</Code></Error>";

  /** Runs between the next commit and the loss of its reply. */
  final AtomicReference<Runnable> beforeLoss = new AtomicReference<>();

  /** The request line and the headers of each request. */
  final Queue<String> requests = new ConcurrentLinkedQueue<>();

  /** For so long after the next put of a commit, all such puts meet another that is in flight. */
  final AtomicReference<Duration> conflict = new AtomicReference<>();

  private volatile long conflictEnds = System.nanoTime();

  volatile boolean dropsCommits;
  volatile boolean ignoresConditions;

  private final ServerSocket socket = new ServerSocket(0, 200, InetAddress.getLoopbackAddress());
  private final int serverPort;

  FaultyProxy(int serverPort) throws IOException {
    this.serverPort = serverPort;
    Thread.ofPlatform().daemon().start(this::accept);
  }

  int port() {
    return socket.getLocalPort();
  }

  private void accept() {
    try {
      while (true) {
        Socket client = socket.accept();
        Thread.ofPlatform().daemon().start(() -> serve(client));
      }
    } catch (IOException closed) {
      // The test is over.
    }
  }

  private void serve(Socket client) {
    try (client) {
      InputStream in = new BufferedInputStream(client.getInputStream());
      String head = readHead(in);
      if (EXPECT.matcher(head).find()) {
        head = EXPECT.matcher(head).replaceAll("");
        client.getOutputStream().write("HTTP/1.1 100 Continue\r\n\r\n".getBytes(ISO_8859_1));
      }
      Matcher length = LENGTH.matcher(head);
      byte[] body = in.readNBytes(length.find() ? Integer.parseInt(length.group(1)) : 0);
      boolean commit = head.startsWith("PUT ") && head.contains(".commit HTTP/");
      requests.add(head);
      if (commit && dropsCommits) {
        return;
      }
      if (commit && isInConflict()) {
        client.getOutputStream().write(CONFLICT.getBytes(ISO_8859_1));
        return;
      }
      String sent = ignoresConditions ? head.replaceAll("(?i)If-None-Match:.*\r\n", "") : head;
      byte[] reply = commit ? forwardAlone(sent, body) : forward(sent, body);
      Runnable meanwhile = commit ? beforeLoss.getAndSet(null) : null;
      if (meanwhile != null) {
        meanwhile.run();
      } else {
        client.getOutputStream().write(reply);
      }
    } catch (IOException hungUp) {
      // The client repeats what it still wants.
    }
  }

  private boolean isInConflict() {
    Duration asked = conflict.getAndSet(null);
    if (asked != null) {
      conflictEnds = System.nanoTime() + asked.toNanos();
    }
    return System.nanoTime() - conflictEnds < 0;
  }

  private static String readHead(InputStream in) throws IOException {
    StringBuilder head = new StringBuilder();
    while (head.indexOf("\r\n\r\n", head.length() - 4) < 0) {
      int next = in.read();
      if (next < 0) {
        throw new IOException("no request");
      }
      head.append((char) next);
    }
    return head.toString();
  }

  /** S3 tests a condition and writes in one step. moto takes two, and no lock. */
  private synchronized byte[] forwardAlone(String head, byte[] body) throws IOException {
    return forward(head, body);
  }

  private byte[] forward(String head, byte[] body) throws IOException {
    try (Socket server = new Socket(InetAddress.getLoopbackAddress(), serverPort)) {
      server.getOutputStream().write(head.getBytes(ISO_8859_1));
      server.getOutputStream().write(body);
      server.shutdownOutput();
      return server.getInputStream().readAllBytes();
    }
  }

  @Override
  public void close() throws IOException {
    socket.close();
  }
}
