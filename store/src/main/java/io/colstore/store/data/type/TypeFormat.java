package io.colstore.store.data.type;

import io.colstore.store.io.ByteReader;
import io.colstore.store.io.ByteWriter;
import io.colstore.store.io.FileKind;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The stored form of fields, types and values; {@code docs/internals/format.md} draws it. */
public final class TypeFormat {
  private TypeFormat() {}

  public static void writeField(Field field, ByteWriter out) {
    out.writeUnsigned(field.id()).writeString(field.name()).writeBoolean(field.nullable());
    writeType(field.type(), out);
    out.writeOptional(
        field.initial(),
        (initial, to) -> {
          writeType(initial.type(), to);
          writeValue(initial.value(), to);
        });
    out.writeStrings(field.attributes());
  }

  public static Field readField(ByteReader in) {
    return readField(in, 1);
  }

  private static Field readField(ByteReader in, int depth) {
    checkDepth(in, depth);
    int id = in.readCount();
    String name = in.readString();
    boolean nullable = in.readBoolean();
    Type type = readType(in, depth);
    Field.Initial initial =
        in.readOptional(from -> new Field.Initial(readType(from, depth), readValue(from, depth)));
    return new Field(id, name, type, nullable, initial, in.readStrings());
  }

  public static void writeType(Type type, ByteWriter out) {
    switch (type) {
      case Type.Primitive primitive -> out.writeString(primitive.name());
      case Type.Decimal(int precision, int scale) ->
          out.writeString("DECIMAL").writeUnsigned(precision).writeSigned(scale);
      case Type.Struct(List<Field> fields) ->
          out.writeString("STRUCT").writeList(fields, TypeFormat::writeField);
      case Type.Repeated(Field element, boolean map) ->
          writeField(element, out.writeString(map ? "MAP" : "ARRAY"));
    }
  }

  public static Type readType(ByteReader in) {
    return readType(in, 1);
  }

  private static Type readType(ByteReader in, int depth) {
    String name = in.readString();
    return switch (name) {
      case "DECIMAL" ->
          new Type.Decimal(in.readCount(Type.Decimal.MAX_DIGITS), (int) in.readSigned());
      case "STRUCT" -> new Type.Struct(in.readList(from -> readField(from, depth + 1)));
      case "ARRAY", "MAP" -> new Type.Repeated(readField(in, depth + 1), name.equals("MAP"));
      default -> {
        try {
          yield Type.Primitive.valueOf(name);
        } catch (IllegalArgumentException _) {
          throw FileKind.needsLaterRelease(in.file(), "the type " + name);
        }
      }
    };
  }

  public static void writeValue(Value value, ByteWriter out) {
    switch (value) {
      case Value.OfLong(long number) -> out.writeByte(0).writeSigned(number);
      case Value.OfBytes(byte[] bytes) -> out.writeByte(1).writeBytes(bytes);
      case Value.Items(List<@Nullable Value> items) -> {
        out.writeByte(2).writeUnsigned(items.size());
        items.forEach(item -> out.writeOptional(item, TypeFormat::writeValue));
      }
    }
  }

  public static Value.Scalar readScalar(ByteReader in) {
    if (readValue(in, 1) instanceof Value.Scalar scalar) {
      return scalar;
    }
    throw in.damaged("a nested value stands where a plain one belongs");
  }

  public static Value readValue(ByteReader in) {
    return readValue(in, 1);
  }

  private static Value readValue(ByteReader in, int depth) {
    checkDepth(in, depth);
    return switch (in.readCount(2)) {
      case 0 -> new Value.OfLong(in.readSigned());
      case 1 -> new Value.OfBytes(in.readBytes());
      default -> {
        List<@Nullable Value> items = new ArrayList<>();
        for (int left = in.readCount(in.remaining()); left > 0; left--) {
          items.add(in.readOptional(from -> readValue(from, depth + 1)));
        }
        yield new Value.Items(items);
      }
    };
  }

  private static void checkDepth(ByteReader in, int depth) {
    if (depth > Schema.MAX_DEPTH) {
      throw in.damaged("it nests more than " + Schema.MAX_DEPTH + " levels deep");
    }
  }
}
