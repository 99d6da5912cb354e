package io.colstore.it.demo;

import static java.util.Comparator.comparingLong;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.util.SQLKeywordUtils;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.DecimalType;
import org.apache.spark.sql.types.FractionalType;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructField;

/** Makes up queries that suit the view {@code t}, from its schema and a sample of its rows. */
final class DemoQueries {
  private static final double SAMPLE_ROWS = 10_000;
  private static final int MOST_COLUMNS = 32;
  private static final int MOST_GROUPS = 100;
  private static final int MOST_MATCHES = 10_000;

  /** A column's name in SQL, its sampled values in order, and how many of those differ. */
  private record Column(String name, DataType type, List<Object> values, long distinct) {
    String literalAt(double fraction) {
      return Literal.create(values.get((int) (values.size() * fraction)), type).sql();
    }
  }

  private final SparkSession spark;
  private final List<Column> columns;

  private DemoQueries(SparkSession spark) {
    this.spark = spark;
    columns = profile(spark);
  }

  /** A count, and then a lookup, a range and a grouping where there are columns for them. */
  static List<String> choose(SparkSession spark) {
    DemoQueries made = new DemoQueries(spark);
    List<String> queries = new ArrayList<>(List.of("SELECT " + made.totals() + " FROM t"));
    made.lookup().ifPresent(queries::add);
    made.range().ifPresent(queries::add);
    made.grouping().ifPresent(queries::add);
    return queries;
  }

  /** Fractions come first: they are mostly measures, while whole numbers are often identifiers. */
  private String totals() {
    return mostVaried(type -> type instanceof FractionalType)
        .or(() -> mostVaried(type -> type instanceof NumericType))
        .map(c -> "count(*) AS n, " + (sumsExactly(c.type()) ? "sum(" : "max(") + c.name() + ")")
        .orElse("count(*) AS n");
  }

  private Optional<String> lookup() {
    return mostVaried(type -> type instanceof StringType || isWhole(type))
        .map(c -> c.name() + " = " + c.literalAt(0.5))
        .map(
            filter -> {
              boolean few = spark.table("t").where(filter).count() <= MOST_MATCHES;
              return "SELECT " + (few ? "*" : totals()) + " FROM t WHERE " + filter;
            });
  }

  private Optional<String> range() {
    return mostVaried(DemoQueries::isMoment)
        .or(() -> mostVaried(type -> type instanceof NumericType))
        .map(
            c ->
                "SELECT %s FROM t WHERE %s BETWEEN %s AND %s"
                    .formatted(totals(), c.name(), c.literalAt(0.45), c.literalAt(0.55)));
  }

  private Optional<String> grouping() {
    return columns.stream()
        .filter(c -> c.distinct() > 1 && c.distinct() <= MOST_GROUPS)
        .max(
            Comparator.comparing((Column c) -> c.type() instanceof StringType)
                .thenComparingLong(Column::distinct))
        .map(c -> "SELECT " + c.name() + ", " + totals() + " FROM t GROUP BY 1 ORDER BY 2 DESC, 1");
  }

  private Optional<Column> mostVaried(Predicate<DataType> suits) {
    return columns.stream().filter(c -> suits.test(c.type())).max(comparingLong(Column::distinct));
  }

  private static boolean isWhole(DataType type) {
    return type.equals(DataTypes.LongType) || type.equals(DataTypes.IntegerType);
  }

  /** A sum of doubles depends on the order of the rows, and a sum of wide numbers can overflow. */
  private static boolean sumsExactly(DataType type) {
    return type.equals(DataTypes.IntegerType)
        || type.equals(DataTypes.ShortType)
        || (type instanceof DecimalType decimal && decimal.precision() <= 28);
  }

  private static List<Column> profile(SparkSession spark) {
    List<StructField> fields =
        Arrays.stream(spark.table("t").schema().fields())
            .filter(field -> isPlain(field.dataType()))
            .limit(MOST_COLUMNS)
            .toList();
    if (fields.isEmpty()) {
      return List.of();
    }
    List<String> names = fields.stream().map(field -> quote(field.name())).toList();
    Dataset<Row> table = spark.table("t").selectExpr(names.toArray(String[]::new));
    List<Row> sample = table.sample(Math.min(1, SAMPLE_ROWS / table.count()), 1).collectAsList();
    return IntStream.range(0, fields.size())
        .mapToObj(
            i -> {
              List<Object> values =
                  sample.stream().map(row -> row.get(i)).filter(Objects::nonNull).sorted().toList();
              return new Column(
                  names.get(i), fields.get(i).dataType(), values, Set.copyOf(values).size());
            })
        .filter(column -> column.distinct() > 0)
        .toList();
  }

  private static boolean isPlain(DataType type) {
    return type instanceof NumericType || type.equals(DataTypes.StringType) || isMoment(type);
  }

  private static boolean isMoment(DataType type) {
    return type.equals(DataTypes.DateType)
        || type.equals(DataTypes.TimestampType)
        || type.equals(DataTypes.TimestampNTZType);
  }

  private static String quote(String name) {
    boolean bare =
        name.matches("[A-Za-z_]\\w*")
            && !SQLKeywordUtils.keywords().contains(name.toUpperCase(Locale.ROOT));
    return bare ? name : "`" + name.replace("`", "``") + "`";
  }
}
