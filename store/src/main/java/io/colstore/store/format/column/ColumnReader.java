package io.colstore.store.format.column;

import io.colstore.store.data.type.Field;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.type.TypeWidening;
import io.colstore.store.data.type.Value;
import io.colstore.store.data.vector.LongVector;
import io.colstore.store.data.vector.RowSelection;
import io.colstore.store.data.vector.StructVector;
import io.colstore.store.data.vector.Vector;
import io.colstore.store.format.encoding.LongValues;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Decodes one field of a source. The field may have been added, widened or pruned since. */
@FunctionalInterface
public interface ColumnReader {
  /** Appends some rows to a vector of the field's type. */
  void read(RowSelection rows, Vector out);

  static ColumnReader of(RowSource source, Field field) {
    Type stored = source.storedType(field.id());
    if (stored == null) {
      return constant(SchemaEvolution.initialValue(field));
    }
    if (field.isLeaf()
        ? !TypeWidening.keepsForm(stored, field.type())
            && !TypeWidening.isAllowed(stored, field.type())
        : stored != Type.Primitive.VOID && stored.getClass() != field.type().getClass()) {
      throw source.damaged("it has `" + field.name() + "` as " + stored.sql());
    }
    ColumnReader values =
        switch (field.type()) {
          case Type.Struct struct -> of(source, struct.children());
          case Type.Repeated repeated ->
              new ArrayReader(source.offsets(field.id()), of(source, repeated.element()));
          default -> SchemaEvolution.values(source.values(field.id()), stored, field.type())::read;
        };
    LongValues nulls = source.nulls(field.id());
    return nulls == null ? values : nullable(values, nulls);
  }

  /** Reads several fields into a {@link StructVector}. */
  static ColumnReader of(RowSource source, List<Field> fields) {
    return struct(fields.stream().map(field -> of(source, field)).toList());
  }

  /** A whole new vector of some rows of a field. */
  static Vector readAll(RowSource source, Field field, RowSelection rows) {
    Vector vector = Vector.of(field.type());
    of(source, field).read(rows, vector);
    return vector;
  }

  static ColumnReader struct(List<ColumnReader> children) {
    return (rows, out) -> {
      StructVector struct = (StructVector) out;
      for (int i = 0; i < children.size(); i++) {
        children.get(i).read(rows, struct.child(i));
      }
      struct.extend(rows.count());
    };
  }

  static ColumnReader constant(@Nullable Value value) {
    return (rows, out) -> {
      for (int i = 0; i < rows.count(); i++) {
        out.append(value);
      }
    };
  }

  private static ColumnReader nullable(ColumnReader values, LongValues nulls) {
    LongVector flags = new LongVector();
    return (rows, out) -> {
      int at = out.size();
      values.read(rows, out);
      flags.clear();
      nulls.read(rows, flags);
      out.setNulls(at, flags.values(), rows.count());
    };
  }
}
