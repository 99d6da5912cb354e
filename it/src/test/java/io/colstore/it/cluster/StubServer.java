package io.colstore.it.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.sun.net.httpserver.Headers;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.URLDecoder;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicReference;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.GZIPInputStream;

/**
 * A store in memory that speaks a cloud's protocol, one request at a time. Its creator closes it.
 */
abstract class StubServer implements AutoCloseable {
  static final ObjectMapper JSON = new ObjectMapper();
  static final byte[] NOTHING = {};

  /** Listings have pages of so many entries. */
  static final int PAGE = 7;

  @SuppressWarnings("ArrayRecordComponent") // Nothing compares them.
  record Request(String method, URI uri, Headers headers, byte[] body) {
    /** A parameter of the query, or "". */
    String parameter(String name) {
      Matcher found =
          Pattern.compile("(?:^|&)" + name + "=([^&]*)")
              .matcher(Objects.toString(uri.getRawQuery(), ""));
      return found.find() ? URLDecoder.decode(found.group(1), UTF_8) : "";
    }

    /** A header, or "". */
    String header(String name) {
      return Objects.toString(headers.getFirst(name), "");
    }
  }

  @SuppressWarnings("ArrayRecordComponent") // Nothing compares them.
  record Reply(int status, Map<String, String> headers, byte[] body) {
    Reply(int status) {
      this(status, Map.of(), NOTHING);
    }

    static Reply json(int status, Object value) throws IOException {
      return new Reply(
          status, Map.of("Content-Type", "application/json"), JSON.writeValueAsBytes(value));
    }

    /** The part of a file that a request asks for. */
    static Reply range(Request request, byte[] file) {
      Matcher range = Pattern.compile("bytes=(\\d+)-(\\d*)").matcher(request.header("Range"));
      if (!range.matches()) {
        return new Reply(200, Map.of(), file);
      }
      int from = Integer.parseInt(range.group(1));
      int last =
          (int)
              Math.min(
                  file.length - 1,
                  range.group(2).isEmpty() ? Long.MAX_VALUE : Long.parseLong(range.group(2)));
      return from > last
          ? new Reply(416)
          : new Reply(
              206,
              Map.of("Content-Range", "bytes %d-%d/%d".formatted(from, last, file.length)),
              Arrays.copyOfRange(file, from, last + 1));
    }

    Reply with(String header, Object value) {
      Map<String, String> more = new HashMap<>(headers);
      more.put(header, value.toString());
      return new Reply(status, more, body);
    }
  }

  /** Runs between the next commit and the loss of its reply. */
  final AtomicReference<Runnable> beforeLoss = new AtomicReference<>();

  private final HttpServer server;

  StubServer() throws IOException {
    System.setProperty("sun.net.httpserver.nodelay", "true");
    server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 200);
    server.setExecutor(Executors.newVirtualThreadPerTaskExecutor());
    server.createContext("/", this::serve);
    server.start();
  }

  abstract Reply answer(Request request) throws IOException;

  /** Whether this is the request that decides a commit. */
  abstract boolean commits(Request request);

  final int port() {
    return server.getAddress().getPort();
  }

  private void serve(HttpExchange exchange) throws IOException {
    try (exchange) {
      Headers headers = exchange.getRequestHeaders();
      InputStream in = exchange.getRequestBody();
      byte[] body =
          ("gzip".equals(headers.getFirst("Content-Encoding")) ? new GZIPInputStream(in) : in)
              .readAllBytes();
      Request request =
          new Request(exchange.getRequestMethod(), exchange.getRequestURI(), headers, body);
      Reply reply;
      synchronized (this) {
        reply = answer(request);
      }
      Runnable meanwhile = commits(request) ? beforeLoss.getAndSet(null) : null;
      if (meanwhile != null) {
        meanwhile.run();
        return;
      }
      reply.headers.forEach(exchange.getResponseHeaders()::set);
      boolean empty = reply.body.length == 0 || request.method.equals("HEAD");
      exchange.sendResponseHeaders(reply.status, empty ? -1 : reply.body.length);
      if (!empty) {
        exchange.getResponseBody().write(reply.body);
      }
    }
  }

  @Override
  public final void close() {
    server.stop(0);
  }
}
