package io.colstore.it.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.UUID;
import org.apache.commons.lang3.ArrayUtils;

/** The operations on paths of Azure Data Lake Storage's REST API, for one container. */
final class DataLakeStub extends StubServer {
  static final String CONTAINER = "lake";

  private static final DateTimeFormatter DATE =
      DateTimeFormatter.ofPattern("EEE, dd MMM yyyy HH:mm:ss 'GMT'", Locale.ROOT);

  private static final class Node {
    final boolean directory;
    final String modified = DATE.format(ZonedDateTime.now(ZoneOffset.UTC));
    final SortedMap<Long, byte[]> unflushed = new TreeMap<>();
    String tag = UUID.randomUUID().toString();
    byte[] content = NOTHING;

    Node(boolean directory) {
      this.directory = directory;
    }
  }

  /** By their paths, which start with a slash. The root's is empty. */
  private final TreeMap<String, Node> nodes = new TreeMap<>(Map.of("", new Node(true)));

  DataLakeStub() throws IOException {}

  @Override
  boolean commits(Request request) {
    return !request.header("x-ms-rename-source").isEmpty()
        && request.uri().getPath().endsWith(".commit");
  }

  @Override
  Reply answer(Request request) throws IOException {
    String path = inContainer(request.uri().getPath());
    if (!request.header("x-ms-rename-source").isEmpty()) {
      return rename(request, path);
    }
    return switch (request.parameter("resource")) {
      case "filesystem" -> list(request);
      case "file", "directory" -> create(request, path);
      default ->
          nodes.containsKey(path)
              ? access(request, path, nodes.get(path))
              : error(404, "PathNotFound");
    };
  }

  private static String inContainer(String path) {
    return path.substring(path.indexOf(CONTAINER) + CONTAINER.length()).replaceAll("/+$", "");
  }

  private Reply access(Request request, String path, Node node) throws IOException {
    if (!List.of("", "*", node.tag).contains(request.header("If-Match"))) {
      return error(412, "ConditionNotMet");
    }
    return switch (request.method()) {
      case "HEAD" -> describe(200, node).with("Content-Length", node.content.length);
      case "GET" -> Reply.range(request, node.content).with("ETag", node.tag);
      case "DELETE" -> delete(request, path);
      default -> update(request, node);
    };
  }

  private Reply create(Request request, String path) throws IOException {
    Node old = nodes.get(path);
    if (old != null && request.header("If-None-Match").equals("*")) {
      return error(409, "PathAlreadyExists").with("x-ms-existing-resource-type", type(old));
    }
    if (!request.header("If-Match").isEmpty()
        && (old == null || !old.tag.equals(request.header("If-Match")))) {
      return error(412, "ConditionNotMet");
    }
    for (String above = parent(path); !above.isEmpty(); above = parent(above)) {
      if (!nodes.computeIfAbsent(above, _ -> new Node(true)).directory) {
        return error(409, "PathConflict");
      }
    }
    nodes.put(path, new Node(request.parameter("resource").equals("directory")));
    return describe(201, nodes.get(path));
  }

  private Reply update(Request request, Node node) {
    if (request.parameter("action").equals("append")) {
      node.unflushed.put(Long.valueOf(request.parameter("position")), request.body());
      return new Reply(202);
    }
    node.unflushed.values().forEach(part -> node.content = ArrayUtils.addAll(node.content, part));
    node.unflushed.clear();
    node.tag = UUID.randomUUID().toString();
    return describe(200, node);
  }

  private Reply rename(Request request, String to) throws IOException {
    String from = inContainer(URLDecoder.decode(request.header("x-ms-rename-source"), UTF_8));
    if (!nodes.containsKey(from)) {
      return error(404, "SourcePathNotFound");
    }
    if (!nodes.containsKey(parent(to))) {
      return error(404, "RenameDestinationParentPathNotFound");
    }
    if (nodes.containsKey(to) && request.header("If-None-Match").equals("*")) {
      return error(409, "PathAlreadyExists");
    }
    nodes.put(to, nodes.remove(from));
    for (String path : List.copyOf(below(from).keySet())) {
      nodes.put(to + path.substring(from.length()), nodes.remove(path));
    }
    return new Reply(201);
  }

  private Reply delete(Request request, String path) throws IOException {
    if (!below(path).isEmpty() && !request.parameter("recursive").equals("true")) {
      return error(409, "DirectoryNotEmpty");
    }
    below(path).clear();
    nodes.remove(path);
    return new Reply(200);
  }

  private Reply list(Request request) throws IOException {
    String directory =
        ("/" + request.parameter("directory")).replaceAll("/+$", "").replace("//", "/");
    if (!nodes.containsKey(directory)) {
      return error(404, "PathNotFound");
    }
    String after = URLDecoder.decode(request.parameter("continuation"), UTF_8);
    List<String> page =
        !nodes.get(directory).directory
            ? List.of(directory)
            : below(directory).keySet().stream()
                .filter(path -> parent(path).equals(directory) && path.compareTo(after) > 0)
                .limit(PAGE)
                .toList();
    Reply reply = Reply.json(200, Map.of("paths", page.stream().map(this::listed).toList()));
    return page.size() < PAGE
        ? reply
        : reply.with("x-ms-continuation", URLEncoder.encode(page.getLast(), UTF_8));
  }

  private Map<String, Object> listed(String path) {
    Node node = nodes.get(path);
    return Map.of(
        "name",
        path.substring(1),
        "isDirectory",
        node.directory,
        "contentLength",
        node.content.length,
        "lastModified",
        node.modified,
        "etag",
        node.tag);
  }

  private SortedMap<String, Node> below(String directory) {
    return nodes.subMap(directory + "/", directory + (char) ('/' + 1));
  }

  private static String parent(String path) {
    return path.substring(0, path.lastIndexOf('/'));
  }

  private static String type(Node node) {
    return node.directory ? "directory" : "file";
  }

  private static Reply describe(int status, Node node) {
    return new Reply(status)
        .with("ETag", node.tag)
        .with("Last-Modified", node.modified)
        .with("x-ms-resource-type", type(node));
  }

  private static Reply error(int status, String code) throws IOException {
    return Reply.json(status, Map.of("error", Map.of("code", code, "message", code)))
        .with("x-ms-error-code", code);
  }
}
