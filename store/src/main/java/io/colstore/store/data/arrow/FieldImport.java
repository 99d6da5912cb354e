package io.colstore.store.data.arrow;

import io.colstore.store.data.type.Field;
import io.colstore.store.data.type.Schema;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.vector.ArrayVector;
import io.colstore.store.data.vector.StructVector;
import io.colstore.store.data.vector.Vector;
import io.colstore.store.error.ColstoreException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntConsumer;
import org.apache.arrow.vector.FieldVector;
import org.apache.arrow.vector.types.pojo.ArrowType;
import org.jspecify.annotations.Nullable;

/** Matches a user's Arrow vectors with fields, at any depth, and copies their rows. */
final class FieldImport {
  private FieldImport() {}

  /** The vectors by the ids of the fields that they are for. */
  static Map<Integer, FieldVector> byName(
      List<FieldVector> vectors, List<Field> fields, String prefix) {
    Schema schema = new Schema(fields);
    String role = prefix.isEmpty() ? "the batch" : "the batch's `" + prefix + "*`";
    Map<Integer, FieldVector> matched = new HashMap<>();
    for (FieldVector vector : vectors) {
      String name = Objects.requireNonNullElse(vector.getName(), "");
      Field field = schema.column(name, role);
      if (matched.put(field.id(), vector) != null) {
        throw new ColstoreException(
            "The batch has the column `" + prefix + field.name() + "` twice.");
      }
    }
    return matched;
  }

  /** For each field, something that appends a given row to its child of {@code out}. */
  static List<IntConsumer> copiers(
      Map<Integer, FieldVector> vectors, List<Field> fields, String prefix, StructVector out) {
    List<IntConsumer> copiers = new ArrayList<>();
    for (int i = 0; i < fields.size(); i++) {
      Field field = fields.get(i);
      FieldVector vector = vectors.get(field.id());
      String path = prefix + field.name();
      copiers.add(
          vector == null
              ? missing(field, path, out.child(i))
              : copier(vector, field, path, out.child(i)));
    }
    return copiers;
  }

  private static IntConsumer missing(Field field, String path, Vector out) {
    String fallback = SparkFieldRules.defaultOf(field);
    if (fallback != null) {
      throw new ColstoreException(
          "The batch lacks the column `"
              + path
              + "`, whose default "
              + fallback
              + " only Spark can evaluate. Add the column to the batch.");
    }
    if (!field.nullable()) {
      throw new ColstoreException("The batch lacks the column `" + path + "`, which is NOT NULL.");
    }
    return _ -> out.appendNull();
  }

  /** Something that appends the given row of an Arrow vector to {@code out}. */
  private static IntConsumer copier(FieldVector in, Field field, String path, Vector out) {
    if (in.getField().getType() instanceof ArrowType.Null) {
      return _ -> out.appendNull();
    }
    IntConsumer value = in.getField().getDictionary() == null ? values(in, field, path, out) : null;
    if (value == null) {
      throw new ColstoreException(
          "The column `"
              + path
              + "` is "
              + field.type().sql()
              + ", and cannot take the Arrow type "
              + ArrowFields.describe(in.getField())
              + ".");
    }
    boolean needsSpark = SparkFieldRules.needsSpark(field);
    return row -> {
      if (in.isNull(row)) {
        out.appendNull();
      } else if (needsSpark) {
        throw new ColstoreException(
            "The column `"
                + path
                + "` has a Spark type whose values only Spark can check."
                + " Write it through Spark, or leave it NULL.");
      } else {
        value.accept(row);
      }
    };
  }

  private static @Nullable IntConsumer values(
      FieldVector in, Field field, String path, Vector out) {
    Type source = ArrowTypes.from(in.getField().getType(), List.of(field));
    return switch (field.type()) {
      case Type.Struct(List<Field> fields) when source instanceof Type.Struct ->
          structs(
              byName(in.getChildrenFromFields(), fields, path + "."),
              fields,
              path,
              (StructVector) out);
      case Type.Repeated type
          when source instanceof Type.Repeated repeated && repeated.map() == type.map() ->
          arrays(in, type, path, (ArrayVector) out);
      default ->
          source == null || !field.isLeaf()
              ? null
              : new LeafImport(in, source, field, path).copier(out);
    };
  }

  private static IntConsumer structs(
      Map<Integer, FieldVector> vectors, List<Field> fields, String path, StructVector out) {
    List<IntConsumer> children = copiers(vectors, fields, path + ".", out);
    return row -> {
      for (IntConsumer child : children) {
        child.accept(row);
      }
      out.extend(1);
    };
  }

  private static IntConsumer arrays(
      FieldVector in, Type.Repeated type, String path, ArrayVector out) {
    FieldVector elements = in.getChildrenFromFields().getFirst();
    IntConsumer element =
        type.map()
            ? entries(
                elements, type.element().type().children(), path, (StructVector) out.elements())
            : copier(elements, type.element(), path + "." + type.element().name(), out.elements());
    return row -> {
      int start = ArrowLists.start(in, row);
      int end = ArrowLists.end(in, row);
      for (int at = start; at < end; at++) {
        element.accept(at);
      }
      out.appendRow(end - start);
    };
  }

  /** Arrow leaves the names of a map's key and value open, so they go by position. */
  private static IntConsumer entries(
      FieldVector in, List<Field> fields, String path, StructVector out) {
    List<FieldVector> parts = in.getChildrenFromFields();
    if (parts.size() != 2) {
      throw new ColstoreException(
          "The entries of the map `" + path + "` must have a key and a value.");
    }
    return structs(
        Map.of(fields.getFirst().id(), parts.getFirst(), fields.getLast().id(), parts.getLast()),
        fields,
        path,
        out);
  }
}
