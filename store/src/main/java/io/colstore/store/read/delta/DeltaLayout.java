package io.colstore.store.read.delta;

import io.colstore.store.data.arrow.ArrowRows;
import io.colstore.store.data.type.Field;
import io.colstore.store.data.vector.RowSelection;
import io.colstore.store.data.vector.StructVector;
import io.colstore.store.format.column.ColumnReader;
import io.colstore.store.format.column.RowBuffer;
import io.colstore.store.format.definition.TableDefinition;
import java.util.List;
import java.util.Map;

/**
 * What of a definition decides how the delta's rows are held. Names and comments do not.
 *
 * @param indexed the ids of the indexed columns
 */
record DeltaLayout(List<Field> columns, List<Integer> indexed, List<Integer> primaryKey) {
  static DeltaLayout of(TableDefinition definition) {
    List<Field> columns = definition.schema().columns();
    return new DeltaLayout(
        bare(columns),
        columns.stream().map(Field::id).filter(definition.keys()::isIndexed).toList(),
        definition.keys().primary());
  }

  private static List<Field> bare(List<Field> fields) {
    return fields.stream()
        .map(
            field ->
                new Field(
                    field.id(),
                    "",
                    field.type().withChildren(bare(field.type().children())),
                    true,
                    field.initial(),
                    Map.of()))
        .toList();
  }

  /** A batch's rows in these columns. */
  StructVector adapt(ArrowRows.Batch batch) {
    if (alike(batch.columns(), columns)) {
      return batch.rows();
    }
    try (RowBuffer written = RowBuffer.copyOf(batch.columns(), batch.rows())) {
      StructVector rows = new StructVector(columns);
      ColumnReader.of(written, columns).read(RowSelection.range(0, written.rows()), rows);
      return rows;
    }
  }

  private static boolean alike(List<Field> written, List<Field> wanted) {
    boolean alike = written.size() == wanted.size();
    for (int i = 0; alike && i < written.size(); i++) {
      Field before = written.get(i);
      Field now = wanted.get(i);
      alike =
          before.id() == now.id()
              && (now.isLeaf()
                  ? before.type().equals(now.type())
                  : alike(before.type().children(), now.type().children()));
    }
    return alike;
  }
}
