package io.colstore.spark.catalog;

import io.colstore.spark.catalog.table.DeltaLakeSyntax;
import io.colstore.spark.catalog.table.TableDeclaration;
import io.colstore.spark.catalog.table.TableDescription;
import io.colstore.spark.session.CachedQueries;
import io.colstore.spark.shim.WriterCall;
import io.colstore.spark.write.DataFrameTarget;
import io.colstore.spark.write.WriteOptions;
import io.colstore.spark.write.WritePlan;
import io.colstore.spark.write.WritePlanner;
import io.colstore.store.format.definition.TableDefinition;
import io.colstore.store.format.log.Snapshot;
import org.apache.spark.sql.classic.SparkSession;
import org.apache.spark.sql.connector.catalog.StagedTable;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * A table that is being created or replaced. Its definition and its rows are one commit, before
 * which nothing has changed.
 */
final class StagedSparkTable extends DataFrameTarget implements StagedTable {
  /** What becomes of a table that lies at the place already. */
  enum IfExists {
    FAIL,
    APPEND,
    REPLACE
  }

  private final TableLocation place;
  private final @Nullable Snapshot existing;
  private final IfExists ifExists;
  private final TableDeclaration declared;
  private final TableDefinition definition;
  private final Runnable register;
  private boolean written;

  StagedSparkTable(
      TableLocation place,
      @Nullable Snapshot existing,
      IfExists ifExists,
      TableDeclaration declared,
      TableDefinition definition,
      Runnable register) {
    this.place = place;
    this.existing = existing;
    this.ifExists = ifExists;
    this.declared = declared;
    this.definition = definition;
    this.register = register;
  }

  @Override
  protected WritePlan writePlan(WriteOptions options, StructType given) {
    written = true;
    WritePlanner table = new WritePlanner(place.storage(), options);
    if (existing != null && ifExists == IfExists.APPEND) {
      return table.append(existing, given, true);
    }
    if (existing != null && WriterCall.isIn(WriterCall.Kind.SAVE_AS_TABLE)) {
      WriteOptions all =
          options
              .with(DeltaLakeSyntax.toSpark(declared.layout()))
              .over(declared.given().properties());
      return new WritePlanner(place.storage(), all).saveOverByName(existing, given);
    }
    return table.define(existing, definition);
  }

  @Override
  public void commitStagedChanges() {
    if (!written) {
      new WritePlanner(place.storage(), WriteOptions.NONE)
          .define(existing, definition)
          .begin()
          .commit();
      CachedQueries.refresh(SparkSession.active(), place.storage());
    }
    register.run();
  }

  @Override
  public void abortStagedChanges() {
    if (place.managed() && existing == null) {
      place.prune();
    }
  }

  @Override
  public String name() {
    return place.storage().location();
  }

  @Override
  @SuppressWarnings("deprecation") // Spark derives the columns from it.
  public StructType schema() {
    return TableDescription.of(definition).schema();
  }
}
