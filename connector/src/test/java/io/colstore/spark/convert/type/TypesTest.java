package io.colstore.spark.convert.type;

import static org.assertj.core.api.Assertions.assertThat;

import io.colstore.spark.testing.SparkTest;
import io.colstore.store.data.type.Field;
import java.io.Serializable;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.Metadata;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.types.UserDefinedType;
import org.junit.jupiter.api.Test;

class TypesTest extends SparkTest {
  /** A value of a user-defined type. */
  public record Span(int from, int to) implements Serializable {}

  /** Stored as a struct with fields that are not nullable, as the vectors of MLlib are. */
  public static final class SpanType extends UserDefinedType<Span> {
    @Override
    public DataType sqlType() {
      return StructType.fromDDL("lo INT NOT NULL, hi INT NOT NULL");
    }

    @Override
    public Object serialize(Span span) {
      return new GenericInternalRow(new Object[] {span.from(), span.to()});
    }

    @Override
    public Span deserialize(Object datum) {
      return new Span(((InternalRow) datum).getInt(0), ((InternalRow) datum).getInt(1));
    }

    @Override
    public Class<Span> userClass() {
      return Span.class;
    }
  }

  @Test
  void schemasComeBackAsTheyWere() {
    StructType schema =
        StructType.fromDDL(
                """
                a INT NOT NULL COMMENT 'say "hi"', t TIME(3), y INTERVAL YEAR, d INTERVAL HOUR TO MINUTE,
                m MAP<STRING COLLATE UNICODE_CI, ARRAY<VARIANT>>, g GEOMETRY(4326), v VOID,
                s STRUCT<x: DECIMAL(38, 38) NOT NULL COMMENT 'inner'>""")
            .add(
                "u",
                new ArrayType(new SpanType(), false),
                true,
                Metadata.fromJson("{\"k\":[1,2]}"));
    assertThat(SparkTypes.struct(StoreTypes.columns(schema))).isEqualTo(schema);
  }

  @Test
  void userDefinedValuesComeBack() {
    StructType schema = new StructType().add("span", new SpanType());
    List<Row> rows = List.of(RowFactory.create(new Span(1, 2)), RowFactory.create((Object) null));
    spark.createDataFrame(rows, schema).write().format("colstore").save(path);
    assertThat(load().schema()).isEqualTo(schema);
    assertThat(load().collectAsList()).containsExactlyInAnyOrderElementsOf(rows);
  }

  @Test
  void aUserDefinedTypeWhoseClassIsAbsentReadsAsItsStorage() {
    Field field = StoreTypes.columns(new StructType().add("span", new SpanType())).getFirst();
    String renamed = field.attributes().get(SparkTypes.TYPE).replace("SpanType", "Gone");
    assertThat(SparkTypes.of(field.withAttributes(Map.of(SparkTypes.TYPE, renamed))))
        .isEqualTo(new SpanType().sqlType());
  }

  @Test
  void manyBatchesOfNestedValuesComeBack() {
    Dataset<Row> data =
        sql(
            """
            SELECT id, if(id % 5 = 0, NULL, repeat('ü', id % 40)) AS s, CAST(id AS DECIMAL(30, 3)) / 7 AS d,
              if(id % 3 = 0, NULL, transform(sequence(0, id % 4), x -> if(x = 2, NULL, struct(x, string(id) AS t)))) AS a,
              map(id, if(id % 2 = 0, NULL, array(id / 8))) AS m
            FROM range(12000)""");
    data.write().format("colstore").option("deltaRows", 0).save(path);
    assertThat(rows(load())).isEqualTo(rows(data));
    assertThat(rows(load().where("id > 9000").select("a.t")))
        .isEqualTo(rows(data.where("id > 9000").select("a.t")));
  }
}
