package io.colstore.spark.write.schema;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.catalyst.util.CharVarcharUtils;
import org.apache.spark.sql.catalyst.util.ResolveDefaultColumns;
import org.apache.spark.sql.connector.catalog.CatalogV2Util;
import org.apache.spark.sql.connector.catalog.TableChange;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.MetadataBuilder;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import scala.Option;
import scala.jdk.javaapi.CollectionConverters;

/** Has Spark work out the columns that some changes leave. */
final class AlteredColumns {
  private static final String DECLARED_TYPE = "__CHAR_VARCHAR_TYPE_STRING";

  /** The store keeps this value itself, and Spark's copy would not follow a change of type. */
  private static final String OLD_ROWS_DEFAULT = "EXISTS_DEFAULT";

  private AlteredColumns() {}

  /**
   * The lengths of all CHAR and VARCHAR fields in a column are one text in its metadata, which has
   * to undergo the change as well.
   */
  static StructType of(StructType columns, List<TableChange> changes) {
    StructField[] plain = applyInSpark(columns, changes).fields().clone();
    StructField[] declared = applyInSpark(CharVarcharUtils.getRawSchema(columns), changes).fields();
    for (int i = 0; i < plain.length; i++) {
      MetadataBuilder metadata =
          new MetadataBuilder()
              .withMetadata(plain[i].metadata())
              .remove(DECLARED_TYPE)
              .remove(OLD_ROWS_DEFAULT);
      if (CharVarcharUtils.hasCharVarchar(declared[i].dataType())) {
        metadata.putString(DECLARED_TYPE, declared[i].dataType().catalogString());
      }
      DataType type = CharVarcharUtils.replaceCharVarcharWithString(plain[i].dataType());
      plain[i] = new StructField(plain[i].name(), type, plain[i].nullable(), metadata.build());
      if (plain[i].getCurrentDefaultValue().isDefined()) {
        // Fails if the default no longer has the column's type.
        ResolveDefaultColumns.analyze(plain[i], "ALTER TABLE", "CURRENT_DEFAULT");
      }
    }
    return new StructType(plain);
  }

  /** Spark goes over all columns for each change, so each of many is shown only its own column. */
  private static StructType applyInSpark(StructType columns, List<TableChange> changes) {
    if (changes.size() == 1) {
      return applyInSpark(columns, changes.getFirst());
    }
    List<StructField> fields = new ArrayList<>(List.of(columns.fields()));
    Map<String, Integer> places = new HashMap<>();
    fields.forEach(field -> places.put(field.name(), places.size()));
    for (TableChange change : changes) {
      String[] path = ((TableChange.ColumnChange) change).fieldNames();
      Integer place = places.get(path[0]);
      if (place == null || (change instanceof TableChange.AddColumn && path.length == 1)) {
        places.put(path[0], fields.size());
        fields.add(applyInSpark(new StructType(), change).fields()[0]);
      } else {
        fields.set(
            place, applyInSpark(new StructType().add(fields.get(place)), change).fields()[0]);
      }
    }
    return new StructType(fields.toArray(StructField[]::new));
  }

  /** Spark allows defaults only to the formats on a list, and colstore allows what Parquet does. */
  private static StructType applyInSpark(StructType columns, TableChange change) {
    return CatalogV2Util.applySchemaChanges(
        columns,
        CollectionConverters.asScala(List.of(change)).toSeq(),
        Option.apply("parquet"),
        "ALTER TABLE");
  }
}
