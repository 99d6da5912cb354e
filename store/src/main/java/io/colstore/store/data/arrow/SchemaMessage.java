package io.colstore.store.data.arrow;

import io.colstore.store.data.type.Field;
import io.colstore.store.data.type.Type;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.arrow.flatbuf.Message;
import org.apache.arrow.vector.ipc.message.IpcOption;
import org.apache.arrow.vector.ipc.message.MessageSerializer;
import org.apache.arrow.vector.types.pojo.FieldType;
import org.apache.arrow.vector.types.pojo.Schema;

/**
 * The first message of a stream. It costs more than a few rows do, and a table's commits repeat it,
 * so both directions are remembered.
 */
final class SchemaMessage {
  private static final String ID = "colstore.id";
  private static final int MAX_REMEMBERED = 64;

  /** More than any table's nesting. */
  private static final int MAX_DEPTH = 512;

  private static final Map<List<Field>, ByteBuffer> WRITTEN = new ConcurrentHashMap<>();
  private static final Map<ByteBuffer, List<Field>> READ = new ConcurrentHashMap<>();

  private SchemaMessage() {}

  static ByteBuffer write(List<Field> columns) {
    ByteBuffer message = WRITTEN.get(columns);
    if (message == null) {
      Schema schema = new Schema(columns.stream().map(column -> toArrow(column, 0)).toList());
      message = MessageSerializer.serializeMetadata(schema, IpcOption.DEFAULT);
      remember(WRITTEN, List.copyOf(columns), message);
    }
    return message.duplicate();
  }

  static List<Field> read(ByteBuffer message) {
    List<Field> columns = READ.get(message);
    if (columns == null) {
      Message root = Message.getRootAsMessage(message.duplicate());
      checkIsTree(root, message.remaining());
      Schema schema = MessageSerializer.deserializeSchema(root);
      columns = schema.getFields().stream().map(SchemaMessage::fromArrow).toList();
      remember(
          READ, ByteBuffer.allocate(message.remaining()).put(message.duplicate()).flip(), columns);
    }
    return columns;
  }

  /** Arrow follows a field's children blindly, and damaged offsets can make them a cycle. */
  private static void checkIsTree(Message root, int bytes) {
    var schema = new org.apache.arrow.flatbuf.Schema();
    root.header(schema);
    int room = bytes / Integer.BYTES;
    for (int i = 0; i < schema.fieldsLength(); i++) {
      room = roomAfter(schema.fields(i), room, 0);
    }
  }

  /** How many more fields the message has room for, after this one and those below it. */
  private static int roomAfter(org.apache.arrow.flatbuf.Field field, int room, int depth) {
    if (room == 0 || depth > MAX_DEPTH) {
      throw new IllegalArgumentException("Its fields are no tree");
    }
    int left = room - 1;
    for (int i = 0; i < field.childrenLength(); i++) {
      left = roomAfter(field.children(i), left, depth + 1);
    }
    return left;
  }

  private static <K, V> void remember(Map<K, V> known, K key, V value) {
    if (known.size() >= MAX_REMEMBERED) {
      known.clear();
    }
    known.put(key, value);
  }

  /** Arrow wants a map's entry and its key NOT NULL: {@code required} counts those two down. */
  private static org.apache.arrow.vector.types.pojo.Field toArrow(Field field, int required) {
    boolean map = field.type() instanceof Type.Repeated repeated && repeated.map();
    List<org.apache.arrow.vector.types.pojo.Field> children = new ArrayList<>();
    for (Field child : field.type().children()) {
      children.add(toArrow(child, map ? 2 : children.isEmpty() ? required - 1 : 0));
    }
    FieldType type =
        new FieldType(
            required <= 0,
            ArrowTypes.of(field.type()),
            null,
            Map.of(ID, Integer.toString(field.id())));
    return new org.apache.arrow.vector.types.pojo.Field(field.name(), type, children);
  }

  private static Field fromArrow(org.apache.arrow.vector.types.pojo.Field field) {
    List<Field> children = field.getChildren().stream().map(SchemaMessage::fromArrow).toList();
    Type type = ArrowTypes.from(field.getType(), children);
    if (type == null || !ArrowTypes.of(type).equals(field.getType())) {
      throw new IllegalArgumentException("Stored rows never have the type " + field.getType());
    }
    return Field.of(field.getName(), type).withId(Integer.parseInt(field.getMetadata().get(ID)));
  }
}
