package io.colstore.store.format.segment;

import io.colstore.store.data.type.TypeFormat;
import io.colstore.store.data.type.Value;
import io.colstore.store.io.ByteReader;
import io.colstore.store.io.ByteWriter;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The columns that a segment is sorted by, and their values in its first row and its last. */
public record KeyRange(List<Integer> sortKey, Value.Items first, Value.Items last)
    implements Serializable {
  public static final KeyRange NONE =
      new KeyRange(List.of(), new Value.Items(List.of()), new Value.Items(List.of()));

  void write(ByteWriter out) {
    out.writeList(sortKey, (field, to) -> to.writeUnsigned(field));
    writeKey(first, out);
    writeKey(last, out);
  }

  static void writeKey(Value.Items key, ByteWriter out) {
    key.items().forEach(value -> out.writeOptional(value, TypeFormat::writeValue));
  }

  static KeyRange read(ByteReader in) {
    List<Integer> sortKey = in.readList(ByteReader::readCount);
    return new KeyRange(sortKey, readKey(in, sortKey.size()), readKey(in, sortKey.size()));
  }

  static Value.Items readKey(ByteReader in, int columns) {
    List<@Nullable Value> key = new ArrayList<>();
    for (int i = 0; i < columns; i++) {
      key.add(in.readOptional(TypeFormat::readScalar));
    }
    return new Value.Items(key);
  }
}
