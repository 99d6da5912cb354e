package io.colstore.spark.convert.expression;

import io.colstore.store.data.vector.BytesVector;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * {@code get_json_object} for a path of plain names, such as {@code $.user.name}, in an object of
 * strict JSON. It gives only values that Spark gives as they are written: strings of ASCII with no
 * escape, whole numbers and booleans. As in Spark, the first field with a value counts.
 *
 * <p>Each method that reads takes a position, and returns the one after what it read or GIVE_UP.
 */
final class JsonFieldShortcut implements StringShortcut {
  private static final Pattern PLAIN_PATH = Pattern.compile("\\$(\\.\\w+){1,16}");
  private static final int GIVE_UP = -1;

  /** In place of a step of the path, for a value that the path does not lead through. */
  private static final int OFF_PATH = -1;

  // All three are well below the limits of Spark's parser.
  private static final int MAX_BYTES = 32_000;
  private static final int MAX_DEPTH = 64;
  private static final int MAX_DIGITS = 100;

  private static final List<byte[]> WORDS = List.of(ascii("null"), ascii("true"), ascii("false"));

  private final byte[][] names;
  private byte[] data = {};
  private int end;

  /** Where the result lies; the start is -1 while there is none. */
  private int resultStart;

  private int resultEnd;

  /** Whether the latest string or number is written as Spark would give it. */
  private boolean plain;

  private JsonFieldShortcut(byte[][] names) {
    this.names = names;
  }

  static @Nullable StringShortcut of(String path) {
    return PLAIN_PATH.matcher(path).matches()
        ? new JsonFieldShortcut(
            Stream.of(path.split("\\."))
                .skip(1)
                .map(JsonFieldShortcut::ascii)
                .toArray(byte[][]::new))
        : null;
  }

  private static byte[] ascii(String text) {
    return text.getBytes(StandardCharsets.US_ASCII);
  }

  @Override
  public boolean apply(byte[] text, int start, int stop, BytesVector out) {
    data = text;
    end = stop;
    resultStart = -1;
    if (stop - start > MAX_BYTES || value(start, 0, 0) != stop) {
      return false;
    }
    if (resultStart < 0) {
      out.appendNull();
    } else {
      out.append(text, resultStart, resultEnd - resultStart);
    }
    return true;
  }

  /** The byte at a position, or 0 outside the text. */
  private int peek(int at) {
    return at >= 0 && at < end ? data[at] : 0;
  }

  private int spaces(int from) {
    int at = from;
    for (int next = peek(at); next == ' ' || next == '\n' || next == '\t' || next == '\r'; ) {
      next = peek(++at);
    }
    return at;
  }

  /** A value with the spaces around it, to which so many steps of the path have led. */
  private int value(int from, int step, int depth) {
    int at = spaces(from);
    int first = peek(at);
    boolean wanted = step == names.length;
    if (first == '{' || first == '[') {
      return wanted || depth == MAX_DEPTH ? GIVE_UP : spaces(members(at, step, depth + 1));
    }
    int after = first == '"' ? string(at) : first >= 'a' ? word(at) : number(at);
    if (wanted && first != 'n') {
      int quote = first == '"' ? 1 : 0;
      resultStart = at + quote;
      resultEnd = after - quote;
      return plain ? spaces(after) : GIVE_UP;
    }
    return spaces(after);
  }

  /** An object or an array. */
  private int members(int from, int step, int depth) {
    boolean isObject = data[from] == '{';
    int closing = isObject ? '}' : ']';
    int at = spaces(from + 1);
    if (peek(at) == closing) {
      return at + 1;
    }
    while (true) {
      at = isObject ? field(at, step, depth) : value(at, OFF_PATH, depth);
      if (peek(at) != ',') {
        return peek(at) == closing ? at + 1 : GIVE_UP;
      }
      at = spaces(at + 1);
    }
  }

  private int field(int from, int step, int depth) {
    int after = peek(from) == '"' ? string(from) : GIVE_UP;
    int colon = spaces(after);
    if (peek(colon) != ':' || !plain) {
      return GIVE_UP;
    }
    boolean leadsOn =
        step != OFF_PATH
            && resultStart < 0
            && Arrays.equals(data, from + 1, after - 1, names[step], 0, names[step].length);
    return value(colon + 1, leadsOn ? step + 1 : OFF_PATH, depth);
  }

  private int string(int from) {
    plain = true;
    for (int at = from + 1; at < end; at++) {
      int next = data[at];
      if (next == '"') {
        return at + 1;
      }
      if (next < ' ' || next == '\\') {
        plain = false;
        if (next >= 0 && (next != '\\' || "\"\\/bfnrt".indexOf(peek(++at)) < 0)) {
          return GIVE_UP;
        }
      }
    }
    return GIVE_UP;
  }

  private int word(int from) {
    plain = true;
    for (byte[] word : WORDS) {
      if (Arrays.equals(data, from, Math.min(end, from + word.length), word, 0, word.length)) {
        return from + word.length;
      }
    }
    return GIVE_UP;
  }

  private int number(int from) {
    int first = peek(from) == '-' ? from + 1 : from;
    int at = peek(first) == '0' ? first + 1 : digits(first);
    plain = peek(at) != '.' && (first == from || peek(first) != '0');
    return peek(at) == '.' ? digits(at + 1) : at;
  }

  private int digits(int from) {
    int at = from;
    while (peek(at) >= '0' && peek(at) <= '9') {
      at++;
    }
    return at == from || at - from > MAX_DIGITS ? GIVE_UP : at;
  }
}
