package io.colstore.it.cluster;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.time.Duration;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Stands before an HTTP server of this machine, records each request, and can make the server seem
 * far away. It takes one request for each connection. Its creator closes it.
 */
public class RecordingProxy implements AutoCloseable {
  private static final Pattern LENGTH = Pattern.compile("(?im)^Content-Length: (\\d+)");
  private static final Pattern EXPECT = Pattern.compile("(?i)Expect: 100-continue\r\n");

  private final ServerSocket socket = new ServerSocket(0, 200, InetAddress.getLoopbackAddress());
  private final Queue<String> requests = new ConcurrentLinkedQueue<>();
  private final int serverPort;
  private volatile Duration latency = Duration.ZERO;

  @SuppressWarnings("this-escape") // No request comes before the creator has asked for the port.
  public RecordingProxy(int serverPort) throws IOException {
    this.serverPort = serverPort;
    Thread.ofPlatform().daemon().start(this::accept);
  }

  public int port() {
    return socket.getLocalPort();
  }

  /** From now on each request waits this long. Those that come together wait side by side. */
  public void delay(Duration each) {
    latency = each;
  }

  /** The request line and the headers of each request since the last {@link #clear}. */
  public List<String> requests() {
    return List.copyOf(requests);
  }

  public void clear() {
    requests.clear();
  }

  private void accept() {
    try {
      while (true) {
        Socket client = socket.accept();
        Thread.ofPlatform().daemon().start(() -> serve(client));
      }
    } catch (IOException closed) {
      // Its creator is done.
    }
  }

  private void serve(Socket client) {
    try (client) {
      client.setTcpNoDelay(true);
      InputStream in = new BufferedInputStream(client.getInputStream());
      String head = readHead(in);
      if (EXPECT.matcher(head).find()) {
        head = EXPECT.matcher(head).replaceAll("");
        client.getOutputStream().write("HTTP/1.1 100 Continue\r\n\r\n".getBytes(ISO_8859_1));
      }
      Matcher length = LENGTH.matcher(head);
      byte[] body = in.readNBytes(length.find() ? Integer.parseInt(length.group(1)) : 0);
      requests.add(head);
      Thread.sleep(latency);
      answer(head, body, client.getOutputStream());
    } catch (IOException | InterruptedException hungUp) {
      // The client repeats what it still wants.
    }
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

  /** Sends a request to the server, and passes on its reply. */
  void answer(String head, byte[] body, OutputStream reply) throws IOException {
    String last =
        head.replaceFirst("(?im)^Connection:.*\r\n", "")
            .replaceFirst("\r\n", "\r\nConnection: close\r\n");
    try (Socket server = new Socket(InetAddress.getLoopbackAddress(), serverPort)) {
      server.setTcpNoDelay(true);
      server.getOutputStream().write(last.getBytes(ISO_8859_1));
      server.getOutputStream().write(body);
      server.getInputStream().transferTo(reply);
    }
  }

  @Override
  public void close() throws IOException {
    socket.close();
  }
}
