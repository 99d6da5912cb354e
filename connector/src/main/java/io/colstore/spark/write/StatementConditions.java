package io.colstore.spark.write;

import io.colstore.spark.convert.filter.FilterTranslator;
import io.colstore.store.data.predicate.Predicate;
import io.colstore.store.data.predicate.SqlFilter;
import io.colstore.store.data.type.Schema;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The conditions of statements that the store has to evaluate with no help from Spark. */
public final class StatementConditions {
  private StatementConditions() {}

  /** The rows for which all parts are true, or null if the store cannot evaluate one of them. */
  public static @Nullable Predicate translate(
      Schema schema, org.apache.spark.sql.connector.expressions.filter.Predicate... parts) {
    FilterTranslator translator = new FilterTranslator(schema);
    List<SqlFilter> filters = new ArrayList<>();
    for (var part : parts) {
      SqlFilter filter = translator.translate(part);
      if (filter == null) {
        return null;
      }
      filters.add(filter);
    }
    return SqlFilter.and(filters).whenTrue();
  }
}
