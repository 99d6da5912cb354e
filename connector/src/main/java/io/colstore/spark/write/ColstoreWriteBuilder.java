package io.colstore.spark.write;

import io.colstore.spark.convert.partition.PartitionTransforms;
import io.colstore.spark.shim.WriterCall;
import io.colstore.store.error.ColstoreException;
import io.colstore.store.format.definition.TableDefinition;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.apache.spark.sql.SaveMode;
import org.apache.spark.sql.connector.expressions.NamedReference;
import org.apache.spark.sql.connector.expressions.filter.Predicate;
import org.apache.spark.sql.connector.write.LogicalWriteInfo;
import org.apache.spark.sql.connector.write.SupportsDynamicOverwrite;
import org.apache.spark.sql.connector.write.SupportsOverwriteV2;
import org.apache.spark.sql.connector.write.V1Write;
import org.apache.spark.sql.connector.write.Write;
import org.apache.spark.sql.connector.write.WriteBuilder;
import org.apache.spark.sql.internal.connector.SupportsStreamingUpdateAsAppend;
import org.jspecify.annotations.Nullable;

/** Learns from Spark whether a write appends, or which rows it overwrites. */
public sealed class ColstoreWriteBuilder implements SupportsOverwriteV2, SupportsDynamicOverwrite {
  /** For a table with a primary key, where a stream in the output mode update replaces rows. */
  public static final class Upserting extends ColstoreWriteBuilder
      implements SupportsStreamingUpdateAsAppend {
    public Upserting(Function<SaveMode, WritePlan> planner, LogicalWriteInfo info) {
      super(planner, info, false);
    }
  }

  private final Function<SaveMode, WritePlan> planner;
  private final LogicalWriteInfo info;
  private final boolean throughV1;
  private @Nullable UnaryOperator<WritePlan> overwrite;

  /** {@code throughV1} is for a table that declares V1 writes. */
  public ColstoreWriteBuilder(
      Function<SaveMode, WritePlan> planner, LogicalWriteInfo info, boolean throughV1) {
    this.info = info;
    this.planner = planner;
    this.throughV1 = throughV1;
  }

  @Override
  public WriteBuilder truncate() {
    overwrite = writePlan -> writePlan.overwriting(false);
    return this;
  }

  @Override
  public WriteBuilder overwriteDynamicPartitions() {
    overwrite = ColstoreWriteBuilder::replacingPartitions;
    return this;
  }

  @Override
  public WriteBuilder overwrite(Predicate[] condition) {
    overwrite = writePlan -> replacing(writePlan, condition);
    return this;
  }

  @Override
  public Write build() {
    WritePlan writePlan =
        overwrite == null
            ? planner.apply(SaveMode.Append)
            : overwrite.apply(planner.apply(SaveMode.Overwrite));
    if (throughV1) {
      return (V1Write) () -> (data, _) -> DataFrameWrite.run(writePlan, data);
    }
    return new ColstoreWrite(writePlan, info);
  }

  /**
   * Spark asks for this for {@code overwritePartitions()}, and for any overwrite if the session's
   * mode is dynamic. Its plan then no longer has the values of a {@code PARTITION} clause.
   */
  private static WritePlan replacingPartitions(WritePlan writePlan) {
    if (WriterCall.isIn(WriterCall.Kind.INSERT_INTO)) {
      return writePlan.overwriting(true);
    }
    OverwriteScope scope = writePlan.options().scope();
    TableDefinition table = writePlan.definition();
    boolean mayBeStatic = scope.dynamic() != null || OverwriteScope.isDynamicInSession();
    boolean isStatic = !table.keys().partitions().isEmpty() && !scope.isDynamic(table, true);
    if (scope.replaceWhere() != null || (mayBeStatic && isStatic)) {
      throw new ColstoreException(
          "Spark plans this write to %s as a dynamic overwrite of partitions, which cannot obey %s. Set spark.sql.sources.partitionOverwriteMode to static, and use INSERT OVERWRITE or mode(\"overwrite\")."
              .formatted(
                  writePlan.storage().location(),
                  scope.replaceWhere() != null ? "replaceWhere" : "partitionOverwriteMode=static"));
    }
    return writePlan.replacingPartitions();
  }

  private static WritePlan replacing(WritePlan writePlan, Predicate[] condition) {
    OverwriteScope scope = writePlan.options().scope();
    TableDefinition table = writePlan.definition();
    if (scope.replacesPartitions(table, false) && isPartitionClause(table, condition)) {
      if (condition.length < table.keys().partitions().size()) {
        return writePlan.replacingPartitions();
      }
    } else {
      scope.checkUnused("An overwrite with a condition");
    }
    var rows = StatementConditions.translate(table.schema(), condition);
    if (rows == null) {
      throw new ColstoreException(
          "Cannot overwrite the rows of table %s where %s: the condition may only compare columns with constants. Use the option replaceWhere, or MERGE."
              .formatted(writePlan.storage().location(), Arrays.toString(condition)));
    }
    return writePlan.replacing(rows);
  }

  /** Whether a condition has the form that Spark gives to {@code PARTITION (a = 1, b)}. */
  private static boolean isPartitionClause(TableDefinition table, Predicate[] condition) {
    List<NamedReference> partitionColumns =
        Arrays.stream(PartitionTransforms.toSpark(table)).map(by -> by.references()[0]).toList();
    return Arrays.stream(condition)
        .allMatch(
            part ->
                (part.name().equals("<=>") || part.name().equals("IS_NULL"))
                    && partitionColumns.containsAll(List.of(part.references())));
  }
}
