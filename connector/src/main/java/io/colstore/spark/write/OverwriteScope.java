package io.colstore.spark.write;

import io.colstore.spark.session.OptionValues;
import io.colstore.spark.session.StatementOptions;
import io.colstore.store.error.ColstoreException;
import io.colstore.store.format.definition.TableDefinition;
import io.colstore.store.format.definition.TableProperty;
import java.util.Objects;
import java.util.stream.Stream;
import org.apache.spark.sql.internal.SQLConf;
import org.jspecify.annotations.Nullable;

/**
 * What the options say of the rows that an overwrite replaces. Whether it replaces only the
 * partitions that it writes to is decided by the write's {@code partitionOverwriteMode}, then by
 * the table's, then by the session's.
 *
 * @param dynamic the write's mode, if it gives one
 * @param ofEntry the table's mode, if release 1 left it in Spark's default catalog
 */
public record OverwriteScope(
    @Nullable String replaceWhere, @Nullable Boolean dynamic, @Nullable Boolean ofEntry) {
  static final OverwriteScope UNSTATED = new OverwriteScope(null, null, null);
  static final OverwriteScope ALL_ROWS = new OverwriteScope(null, false, null);

  private static final String MODE = TableProperty.PARTITION_OVERWRITE_MODE.key();

  static OverwriteScope of(StatementOptions options) {
    var scope = new OverwriteScope(options.get("replaceWhere"), parse(options.get(MODE)), null);
    if (scope.replaceWhere != null && scope.asksForPartitions()) {
      throw new ColstoreException("Give either replaceWhere or " + MODE + "=dynamic, not both.");
    }
    return scope;
  }

  private static @Nullable Boolean parse(@Nullable String mode) {
    return mode == null ? null : !OptionValues.isFirst(MODE, mode, "static", "dynamic");
  }

  /** The same, for a table whose catalog gives it this mode. */
  public OverwriteScope withEntry(@Nullable String mode) {
    return new OverwriteScope(replaceWhere, dynamic, parse(mode));
  }

  static boolean isDynamicInSession() {
    return SQLConf.get().partitionOverwriteMode().toString().equals("DYNAMIC");
  }

  boolean asksForPartitions() {
    return Boolean.TRUE.equals(dynamic);
  }

  /** The mode of the write or the table, or else the one given. */
  boolean isDynamic(TableDefinition table, boolean otherwise) {
    Boolean ofTable = parse(table.settings().get(TableProperty.PARTITION_OVERWRITE_MODE));
    return Stream.of(dynamic, ofTable, ofEntry)
        .filter(Objects::nonNull)
        .findFirst()
        .orElse(otherwise);
  }

  /** Whether an overwrite that names no rows replaces only the partitions that it writes to. */
  boolean replacesPartitions(TableDefinition table, boolean otherwise) {
    return replaceWhere == null
        && !table.keys().partitions().isEmpty()
        && isDynamic(table, otherwise);
  }

  /** Refuses these options for a write that says by itself which rows it replaces. */
  public void checkUnused(String write) {
    if (replaceWhere != null || asksForPartitions()) {
      throw new ColstoreException(
          "%s cannot take %s. Leave it out, or use mode(\"overwrite\")."
              .formatted(write, replaceWhere != null ? "replaceWhere" : MODE + "=dynamic"));
    }
  }
}
