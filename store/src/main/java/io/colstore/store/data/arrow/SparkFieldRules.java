package io.colstore.store.data.arrow;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.colstore.store.data.type.Field;
import io.colstore.store.error.ColstoreException;
import java.util.Arrays;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * What Spark enforces on a field beyond its stored type, read from the attributes that the
 * connector keeps with it. A writer without Spark must enforce the same, or refuse.
 */
public final class SparkFieldRules {
  private static final String METADATA = "spark.metadata";
  private static final String TYPE = "spark.type";
  private static final String DECLARED_TYPE = "__CHAR_VARCHAR_TYPE_STRING";
  private static final String DEFAULT = "CURRENT_DEFAULT";
  private static final Pattern LIMITED =
      Pattern.compile("(var)?char\\((\\d+)\\)( collate \\S+)?", Pattern.CASE_INSENSITIVE);
  private static final ObjectMapper JSON = new ObjectMapper();

  /** CHAR(n), which is padded, or VARCHAR(n). */
  public record Length(int characters, boolean padded) {
    /** The text as Spark stores it: spaces past the limit are dropped. Null if it is too long. */
    public byte @Nullable [] fit(byte[] text) {
      int count = 0;
      for (byte unit : text) {
        count += (unit & 0xC0) == 0x80 ? 0 : 1;
      }
      int end = text.length;
      for (; count > characters && text[end - 1] == ' '; count--) {
        end--;
      }
      if (count > characters) {
        return null;
      }
      byte[] fitted = Arrays.copyOf(text, end + (padded ? characters - count : 0));
      Arrays.fill(fitted, end, fitted.length, (byte) ' ');
      return fitted;
    }

    String sql() {
      return (padded ? "CHAR(" : "VARCHAR(") + characters + ")";
    }
  }

  private SparkFieldRules() {}

  public static @Nullable Length length(Field field) {
    String declared = metadata(field, DECLARED_TYPE);
    Matcher limited = declared == null ? null : LIMITED.matcher(declared);
    return limited != null && limited.matches()
        ? new Length(Integer.parseInt(limited.group(2)), limited.group(1) == null)
        : null;
  }

  /** The SQL text of a column's default, if it has one other than NULL. */
  static @Nullable String defaultOf(Field field) {
    String sql = metadata(field, DEFAULT);
    return "NULL".equalsIgnoreCase(sql) ? null : sql;
  }

  /** Whether the field's type in Spark allows only some values, and only Spark can tell which. */
  static boolean needsSpark(Field field) {
    return (field.attributes().containsKey(TYPE)
            && !field.attributes().containsKey(Field.COLLATION))
        || (metadata(field, DECLARED_TYPE) != null && length(field) == null);
  }

  private static @Nullable String metadata(Field field, String key) {
    String json = field.attributes().get(METADATA);
    try {
      return json == null || !json.contains(key) ? null : JSON.readTree(json).path(key).textValue();
    } catch (JsonProcessingException e) {
      throw new ColstoreException(
          "The Spark metadata of the column `" + field.name() + "` is not JSON.", e);
    }
  }
}
