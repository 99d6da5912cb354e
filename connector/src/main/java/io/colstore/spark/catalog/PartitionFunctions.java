package io.colstore.spark.catalog;

import io.colstore.spark.convert.type.LiteralConverter;
import io.colstore.spark.convert.type.StoreTypes;
import io.colstore.store.data.type.Field;
import io.colstore.store.data.type.Value;
import io.colstore.store.format.definition.Partitioner;
import java.util.Arrays;
import java.util.Map;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.analysis.NoSuchFunctionException;
import org.apache.spark.sql.connector.catalog.FunctionCatalog;
import org.apache.spark.sql.connector.catalog.Identifier;
import org.apache.spark.sql.connector.catalog.functions.BoundFunction;
import org.apache.spark.sql.connector.catalog.functions.ScalarFunction;
import org.apache.spark.sql.connector.catalog.functions.UnboundFunction;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * {@code bucket} and {@code days}, which Spark looks up in a catalog to see that two tables are
 * partitioned alike.
 */
public final class PartitionFunctions extends CatalogPart implements FunctionCatalog {
  private static final Map<String, Partitioner.Kind> KINDS =
      Map.of("bucket", Partitioner.Kind.BUCKET, "days", Partitioner.Kind.DAYS);

  /** For the entry class, which loads this one by name. */
  public PartitionFunctions() {}

  /** They lie in no namespace, since they are for Spark's planner. */
  @Override
  public Identifier[] listFunctions(String[] namespace) {
    return new Identifier[0];
  }

  @Override
  public UnboundFunction loadFunction(Identifier name) throws NoSuchFunctionException {
    Partitioner.Kind kind = name.namespace().length == 0 ? KINDS.get(name.name()) : null;
    if (kind == null) {
      throw new NoSuchFunctionException(name);
    }
    return new Unbound(name.name(), kind);
  }

  private record Unbound(String name, Partitioner.Kind kind) implements UnboundFunction {
    @Override
    public BoundFunction bind(StructType input) {
      return new Bound(name, kind, input);
    }

    @Override
    public String description() {
      return "The partition function " + name;
    }
  }

  /** The column is the last input; a bucket has the number of buckets before it. */
  private static final class Bound implements ScalarFunction<@Nullable Integer> {
    private static final long serialVersionUID = 1;

    private final String name;
    private final Partitioner.Kind kind;
    private final StructType input;
    private final Field column;

    Bound(String name, Partitioner.Kind kind, StructType input) {
      this.name = name;
      this.kind = kind;
      this.input = input;
      column = StoreTypes.columns(input).getLast();
    }

    @Override
    public String name() {
      return name;
    }

    @Override
    public String canonicalName() {
      return "colstore." + name + "(" + column.type().sql() + ")";
    }

    @Override
    public DataType[] inputTypes() {
      return Arrays.stream(input.fields()).map(StructField::dataType).toArray(DataType[]::new);
    }

    @Override
    public DataType resultType() {
      return kind == Partitioner.Kind.BUCKET ? DataTypes.IntegerType : DataTypes.DateType;
    }

    @Override
    public @Nullable Integer produceResult(InternalRow row) {
      int last = input.size() - 1;
      Object value = row.get(last, input.fields()[last].dataType());
      Value result =
          new Partitioner(kind, column.id(), last == 0 ? 0 : row.getInt(0))
              .apply(column.type(), LiteralConverter.toStore(column.type(), value));
      return result instanceof Value.OfLong(long number) ? (int) number : null;
    }
  }
}
