package io.colstore.store.compatibility;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.colstore.store.data.type.Field;
import io.colstore.store.data.type.Value;
import io.colstore.store.data.vector.StructVector;
import java.util.Collection;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.UUID;

/** The rows of a version in a few characters, whatever their order and wherever they lie. */
final class ContentDigest {
  private ContentDigest() {}

  /** One line of {@code versions.txt}. A row has its values by column name, without the NULLs. */
  static String line(long version, String operation, Collection<Map<String, Value>> rows) {
    long digest = 0;
    for (Map<String, Value> row : rows) {
      StringBuilder text = new StringBuilder();
      new TreeMap<>(row).forEach((name, value) -> append(value, text.append(name).append('=')));
      digest += UUID.nameUUIDFromBytes(text.toString().getBytes(UTF_8)).getLeastSignificantBits();
    }
    return "%d %s %d %016x".formatted(version, operation, rows.size(), digest);
  }

  private static void append(Value value, StringBuilder text) {
    switch (value) {
      case null -> text.append("null");
      case Value.OfLong(long number) -> text.append(number);
      case Value.OfBytes(byte[] bytes) -> text.append('x').append(HexFormat.of().formatHex(bytes));
      case Value.Items(List<Value> items) -> {
        text.append('[');
        items.forEach(item -> append(item, text));
        text.append(']');
      }
    }
    text.append(',');
  }

  static Map<String, Value> row(List<Field> columns, StructVector batch, int row) {
    Map<String, Value> values = new HashMap<>();
    for (int i = 0; i < columns.size(); i++) {
      if (!batch.child(i).isNull(row)) {
        values.put(columns.get(i).name(), batch.child(i).get(row));
      }
    }
    return values;
  }
}
