package io.colstore.store.data.type;

import io.colstore.store.io.ByteReader;
import io.colstore.store.io.ByteWriter;
import java.io.Serializable;

/**
 * A nested type on its way to another process. Java's own serialization takes some twenty stack
 * frames for each level, and a deep type would overflow the stack of a task.
 */
record SerializedType(byte[] bytes) implements Serializable {
  static SerializedType of(Type type) {
    ByteWriter out = new ByteWriter();
    TypeFormat.writeType(type, out);
    return new SerializedType(out.toByteArray());
  }

  private Object readResolve() {
    return TypeFormat.readType(new ByteReader(bytes, "a task"));
  }
}
