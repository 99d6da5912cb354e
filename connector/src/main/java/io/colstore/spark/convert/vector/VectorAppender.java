package io.colstore.spark.convert.vector;

import io.colstore.spark.convert.type.SparkTypes;
import io.colstore.store.data.type.Field;
import io.colstore.store.data.type.Scalars;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.vector.ArrayVector;
import io.colstore.store.data.vector.BytesVector;
import io.colstore.store.data.vector.LongVector;
import io.colstore.store.data.vector.StructVector;
import io.colstore.store.data.vector.Vector;
import java.math.BigInteger;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.SpecializedGetters;
import org.apache.spark.sql.catalyst.util.ArrayData;
import org.apache.spark.sql.catalyst.util.MapData;
import org.apache.spark.sql.types.VariantType;
import org.apache.spark.unsafe.Platform;
import org.apache.spark.unsafe.types.UTF8String;
import org.apache.spark.unsafe.types.VariantVal;

/**
 * Copies values of one field from unsafe rows and arrays into a vector. It relies on their layout:
 * a decimal of up to 18 digits is a long, and whatever has variable length is a run of bytes.
 *
 * <p>It is one class with a switch, because a call site that met a class per type could not inline.
 */
final class VectorAppender {
  private enum Form {
    BOOLEAN,
    BYTE,
    SHORT,
    INT,
    LONG,
    FLOAT,
    DOUBLE,
    BYTES,
    WIDE_DECIMAL,
    VARIANT,
    STRUCT,
    ARRAY,
    MAP
  }

  private final Form form;
  private final Vector vector;
  private final VectorAppender[] children;

  private VectorAppender(Field field, Vector vector) {
    this.vector = vector;
    form = form(field);
    List<Field> parts = field.type().children();
    children =
        switch (vector) {
          case StructVector struct -> of(parts, struct);
          case ArrayVector array ->
              new VectorAppender[] {new VectorAppender(parts.getFirst(), array.elements())};
          default -> new VectorAppender[0];
        };
  }

  static VectorAppender[] of(List<Field> fields, StructVector struct) {
    return IntStream.range(0, fields.size())
        .mapToObj(i -> new VectorAppender(fields.get(i), struct.child(i)))
        .toArray(VectorAppender[]::new);
  }

  private static Form form(Field field) {
    return switch (field.type()) {
      case Type.Decimal decimal ->
          decimal.layout() == Type.Layout.LONG ? Form.LONG : Form.WIDE_DECIMAL;
      case Type.Struct _ ->
          SparkTypes.physical(field) instanceof VariantType ? Form.VARIANT : Form.STRUCT;
      case Type.Repeated repeated -> repeated.map() ? Form.MAP : Form.ARRAY;
      case Type.Primitive primitive ->
          switch (primitive) {
            case VOID, BOOLEAN -> Form.BOOLEAN;
            case TINYINT -> Form.BYTE;
            case SMALLINT -> Form.SHORT;
            case INT, DATE, YEAR_MONTH_INTERVAL -> Form.INT;
            case BIGINT, TIMESTAMP, TIMESTAMP_NTZ, TIME, DAY_TIME_INTERVAL -> Form.LONG;
            case FLOAT -> Form.FLOAT;
            case DOUBLE -> Form.DOUBLE;
            case STRING, BINARY -> Form.BYTES;
          };
    };
  }

  void append(SpecializedGetters source, int at) {
    if (source.isNullAt(at)) {
      vector.appendNull();
    } else if (vector instanceof LongVector longs) {
      longs.append(readLong(source, at));
    } else if (form == Form.BYTES) {
      appendBytes((BytesVector) vector, source.getUTF8String(at));
    } else {
      appendComposite(source, at);
    }
  }

  private long readLong(SpecializedGetters source, int at) {
    return switch (form) {
      case BOOLEAN -> source.getBoolean(at) ? 1 : 0;
      case BYTE -> source.getByte(at);
      case SHORT -> source.getShort(at);
      case INT -> source.getInt(at);
      case FLOAT -> Scalars.fromFloat(source.getFloat(at));
      case DOUBLE -> Scalars.fromDouble(source.getDouble(at));
      default -> source.getLong(at);
    };
  }

  private static void appendBytes(BytesVector to, UTF8String bytes) {
    int length = bytes.numBytes();
    int start = to.reserve(length);
    bytes.writeToMemory(to.data(), Platform.BYTE_ARRAY_OFFSET + (long) start);
    to.use(length);
    int row = to.extend(1);
    to.starts()[row] = start;
    to.lengths()[row] = length;
  }

  private void appendComposite(SpecializedGetters source, int at) {
    switch (form) {
      case WIDE_DECIMAL ->
          appendArray(Scalars.fromWideDecimal(new BigInteger(source.getBinary(at))));
      case VARIANT -> {
        VariantVal variant = source.getVariant(at);
        children[0].appendArray(variant.getValue());
        children[1].appendArray(variant.getMetadata());
        ((StructVector) vector).extend(1);
      }
      case STRUCT -> {
        InternalRow struct = source.getStruct(at, children.length);
        for (int i = 0; i < children.length; i++) {
          children[i].append(struct, i);
        }
        ((StructVector) vector).extend(1);
      }
      case MAP -> {
        MapData map = source.getMap(at);
        VectorAppender entries = children[0];
        entries.children[0].appendAll(map.keyArray());
        entries.children[1].appendAll(map.valueArray());
        ((StructVector) entries.vector).extend(map.numElements());
        ((ArrayVector) vector).appendRow(map.numElements());
      }
      default -> {
        ArrayData array = source.getArray(at);
        children[0].appendAll(array);
        ((ArrayVector) vector).appendRow(array.numElements());
      }
    }
  }

  private void appendArray(byte[] bytes) {
    ((BytesVector) vector).append(bytes, 0, bytes.length);
  }

  private void appendAll(ArrayData elements) {
    for (int i = 0; i < elements.numElements(); i++) {
      append(elements, i);
    }
  }
}
