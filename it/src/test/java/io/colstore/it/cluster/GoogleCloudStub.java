package io.colstore.it.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.Headers;
import java.io.IOException;
import java.net.URI;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.lang3.ArrayUtils;

/** The operations on objects of Google Cloud Storage's JSON API, for one bucket. */
final class GoogleCloudStub extends StubServer {
  static final String BUCKET = "tables";

  private static final Pattern OBJECT = Pattern.compile(".*/b/" + BUCKET + "/o/(.+)");
  private static final Pattern BATCHED = Pattern.compile("(?m)^(GET|DELETE) (\\S+) HTTP/1.1");
  private static final Pattern NAME = Pattern.compile("\"name\":\"([^\"]+)\"");

  @SuppressWarnings("ArrayRecordComponent") // Nothing compares them.
  private record Stored(long generation, String time, byte[] content) {}

  private static final class Upload {
    final String name;
    final String condition;
    byte[] content = NOTHING;
    Reply outcome;

    Upload(String name, String condition) {
      this.name = name;
      this.condition = condition;
    }
  }

  /** While this is set, each part of a batch that names such a file fails. */
  volatile String failsInBatches;

  private final TreeMap<String, Stored> objects = new TreeMap<>();
  private final List<Upload> uploads = new ArrayList<>();
  private long generations;

  GoogleCloudStub() throws IOException {}

  @Override
  boolean commits(Request request) {
    return request.method().equals("PUT") && request.parameter("name").endsWith(".commit");
  }

  @Override
  Reply answer(Request request) throws IOException {
    String path = request.uri().getRawPath();
    Matcher object = OBJECT.matcher(path);
    if (object.matches()) {
      return access(request, URLDecoder.decode(object.group(1), UTF_8));
    }
    if (path.startsWith("/batch")) {
      return batch(request);
    }
    if (path.startsWith("/upload")) {
      return request.method().equals("PUT") ? resume(request) : upload(request);
    }
    return path.endsWith("/o")
        ? list(request)
        : Reply.json(
            200,
            Map.of(
                "name",
                BUCKET,
                "metageneration",
                "1",
                "storageClass",
                "STANDARD",
                "timeCreated",
                "2020-01-01T00:00:00Z",
                "updated",
                "2020-01-01T00:00:00Z"));
  }

  private Reply access(Request request, String name) throws IOException {
    Stored stored = objects.get(name);
    if (stored == null || !matches(name, request.parameter("generation"))) {
      return error(404);
    }
    if (!matches(name, request.parameter("ifGenerationMatch"))) {
      return error(412);
    }
    if (request.method().equals("DELETE")) {
      objects.remove(name);
      return new Reply(204);
    }
    return request.parameter("alt").equals("media")
        ? Reply.range(request, stored.content).with("x-goog-generation", stored.generation)
        : Reply.json(200, describe(name));
  }

  /** The generation of a name that is free is 0. */
  private boolean matches(String name, String generation) {
    return generation.isEmpty()
        || Long.parseLong(generation)
            == (objects.containsKey(name) ? objects.get(name).generation : 0);
  }

  /** The client sends only the empty objects that stand for directories in one request. */
  private Reply upload(Request request) throws IOException {
    Matcher named = NAME.matcher(new String(request.body(), UTF_8));
    Upload upload =
        new Upload(
            named.find() ? named.group(1) : request.parameter("name"),
            request.parameter("ifGenerationMatch"));
    if (!request.parameter("uploadType").equals("resumable")) {
      return finish(upload);
    }
    uploads.add(upload);
    return new Reply(200)
        .with(
            "Location",
            "http://127.0.0.1:%d/upload?upload_id=%d&name=%s"
                .formatted(port(), uploads.size() - 1, URLEncoder.encode(upload.name, UTF_8)));
  }

  private Reply resume(Request request) throws IOException {
    Upload upload = uploads.get(Integer.parseInt(request.parameter("upload_id")));
    if (upload.outcome == null) {
      upload.content = ArrayUtils.addAll(upload.content, request.body());
      if (request.header("Content-Range").endsWith("/*")) {
        return upload.content.length == 0
            ? new Reply(308)
            : new Reply(308).with("Range", "bytes=0-" + (upload.content.length - 1));
      }
      upload.outcome = finish(upload);
    }
    return upload.outcome;
  }

  private Reply finish(Upload upload) throws IOException {
    if (!matches(upload.name, upload.condition)) {
      return error(412);
    }
    objects.put(upload.name, new Stored(++generations, Instant.now().toString(), upload.content));
    return Reply.json(200, describe(upload.name));
  }

  private Reply list(Request request) throws IOException {
    String prefix = request.parameter("prefix");
    boolean nested = request.parameter("delimiter").isEmpty();
    List<String> page =
        objects.tailMap(prefix).keySet().stream()
            .takeWhile(name -> name.startsWith(prefix))
            .map(
                name ->
                    nested || name.indexOf('/', prefix.length()) < 0
                        ? name
                        : name.substring(0, name.indexOf('/', prefix.length()) + 1))
            .distinct()
            .filter(name -> name.compareTo(request.parameter("pageToken")) > 0)
            .limit(PAGE)
            .toList();
    List<String> directories =
        page.stream()
            .filter(name -> !nested && name.endsWith("/") && !name.equals(prefix))
            .toList();
    boolean withMarkers = request.parameter("includeTrailingDelimiter").equals("true");
    Map<String, Object> reply = new HashMap<>();
    reply.put("prefixes", directories);
    reply.put(
        "items",
        page.stream()
            .filter(
                name -> objects.containsKey(name) && (withMarkers || !directories.contains(name)))
            .map(this::describe)
            .toList());
    if (page.size() == PAGE) {
      reply.put("nextPageToken", page.getLast());
    }
    return Reply.json(200, reply);
  }

  private Reply batch(Request request) throws IOException {
    StringBuilder parts = new StringBuilder();
    for (Matcher part = BATCHED.matcher(new String(request.body(), UTF_8)); part.find(); ) {
      String failing = failsInBatches;
      Reply reply =
          failing != null && part.group(2).contains(failing)
              ? error(503)
              : answer(
                  new Request(part.group(1), URI.create(part.group(2)), new Headers(), NOTHING));
      parts.append(
          "--part\r\nContent-Type: application/http\r\n\r\nHTTP/1.1 %d Reply\r\nContent-Type: application/json\r\nContent-Length: %d\r\n\r\n%s\r\n"
              .formatted(reply.status(), reply.body().length, new String(reply.body(), UTF_8)));
    }
    return new Reply(
        200,
        Map.of("Content-Type", "multipart/mixed; boundary=part"),
        (parts + "--part--\r\n").getBytes(UTF_8));
  }

  private Map<String, String> describe(String name) {
    Stored stored = objects.get(name);
    return Map.of(
        "bucket",
        BUCKET,
        "name",
        name,
        "size",
        "" + stored.content.length,
        "generation",
        "" + stored.generation,
        "metageneration",
        "1",
        "timeCreated",
        stored.time,
        "updated",
        stored.time);
  }

  private static Reply error(int status) throws IOException {
    return Reply.json(
        status, Map.of("error", Map.of("code", status, "message", "status " + status)));
  }
}
