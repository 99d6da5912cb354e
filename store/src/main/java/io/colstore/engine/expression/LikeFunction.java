package io.colstore.engine.expression;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.colstore.store.data.vector.BytesVector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * LIKE, with a pattern that {@link #isWellFormed}. A string is matched as Java decodes it, with a
 * replacement character for each malformed sequence.
 */
public record LikeFunction(String pattern, char escape) implements ScalarFunction {
  private static final int ANY_ONE = -1;
  private static final int ANY_MANY = -2;
  private static final int MISPLACED_ESCAPE = -3;
  private static final int REPLACEMENT = 0xFFFD;

  private interface Matcher {
    boolean matches(byte[] data, int start, int end);
  }

  /** Whether each escape stands before a wildcard or another escape. */
  public boolean isWellFormed() {
    return Arrays.stream(tokens()).noneMatch(token -> token == MISPLACED_ESCAPE);
  }

  /** Code points and wildcards. */
  private int[] tokens() {
    int[] points = pattern.codePoints().toArray();
    IntStream.Builder tokens = IntStream.builder();
    int at = 0;
    while (at < points.length) {
      int point = points[at++];
      if (point == escape) {
        int next = at < points.length ? points[at++] : MISPLACED_ESCAPE;
        tokens.add(next == '%' || next == '_' || next == escape ? next : MISPLACED_ESCAPE);
      } else {
        tokens.add(point == '%' ? ANY_MANY : point == '_' ? ANY_ONE : point);
      }
    }
    return tokens.build().toArray();
  }

  @Override
  public Kernel kernel(Call call) {
    Matcher matcher = matcher(tokens());
    return node -> {
      BytesVector in = node.operand(0).bytes();
      long[] out = node.newStrictLongs();
      for (int row = 0; row < node.rows(); row++) {
        int start = in.start(row);
        out[row] =
            !in.isNull(row) && matcher.matches(in.data(), start, start + in.length(row)) ? 1 : 0;
      }
    };
  }

  private static Matcher matcher(int[] tokens) {
    if (Arrays.stream(tokens).anyMatch(token -> token == ANY_ONE || token == REPLACEMENT)) {
      return (data, start, end) -> matches(tokens, new String(data, start, end - start, UTF_8));
    }
    // Well-formed text is found among bytes exactly where it is found among characters.
    List<byte[]> between = new ArrayList<>();
    int from = 0;
    for (int at = 0; at <= tokens.length; at++) {
      if (at == tokens.length || tokens[at] == ANY_MANY) {
        between.add(new String(tokens, from, at - from).getBytes(UTF_8));
        from = at + 1;
      }
    }
    byte[][] parts = between.toArray(byte[][]::new);
    return (data, start, end) -> matches(parts, data, start, end);
  }

  /** Whether the bytes are the parts in order, with anything between them. */
  private static boolean matches(byte[][] parts, byte[] data, int start, int end) {
    byte[] head = parts[0];
    byte[] tail = parts[parts.length - 1];
    int at = start + head.length;
    int limit = end - tail.length;
    if ((parts.length == 1 ? at != end : at > limit)
        || (head.length > 0 && !ByteSearch.isAt(data, start, head, 0, head.length))
        || (tail.length > 0 && !ByteSearch.isAt(data, limit, tail, 0, tail.length))) {
      return false;
    }
    for (int i = 1; i < parts.length - 1; i++) {
      int found = ByteSearch.find(data, at, limit, parts[i], 0, parts[i].length);
      if (found < 0) {
        return false;
      }
      at = found + parts[i].length;
    }
    return true;
  }

  /** On a mismatch only the latest % needs to take one more character, so nothing nests. */
  private static boolean matches(int[] tokens, String text) {
    int token = 0;
    int at = 0;
    int retryToken = -1;
    int retryAt = 0;
    while (at < text.length()) {
      int point = text.codePointAt(at);
      if (token < tokens.length && tokens[token] == ANY_MANY) {
        retryToken = ++token;
        retryAt = at;
      } else if (token < tokens.length && (tokens[token] == ANY_ONE || tokens[token] == point)) {
        token++;
        at += Character.charCount(point);
      } else if (retryToken < 0) {
        return false;
      } else {
        retryAt += Character.charCount(text.codePointAt(retryAt));
        token = retryToken;
        at = retryAt;
      }
    }
    while (token < tokens.length && tokens[token] == ANY_MANY) {
      token++;
    }
    return token == tokens.length;
  }

  @Override
  public String text(Call call, List<String> operands) {
    String quoted = "'" + pattern + (escape == '\\' ? "'" : "' ESCAPE '" + escape + "'");
    return ScalarFunction.infix("LIKE", List.of(operands.getFirst(), quoted));
  }
}
