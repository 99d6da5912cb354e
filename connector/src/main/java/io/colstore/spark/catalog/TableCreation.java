package io.colstore.spark.catalog;

import io.colstore.spark.catalog.table.TableDeclaration;
import io.colstore.spark.convert.SparkErrors;
import io.colstore.store.error.ColstoreException;
import io.colstore.store.error.ConflictException;
import io.colstore.store.format.definition.TableDefinition;
import io.colstore.store.format.log.Snapshot;
import io.colstore.store.table.Table;
import org.apache.spark.sql.catalyst.analysis.TableAlreadyExistsException;
import org.apache.spark.sql.connector.catalog.Identifier;
import org.apache.spark.sql.connector.catalog.StagedTable;
import org.apache.spark.sql.connector.catalog.TableInfo;
import org.apache.spark.sql.connector.catalog.constraints.Constraint;
import org.apache.spark.sql.util.CaseInsensitiveStringMap;

/** A {@code CREATE TABLE} or {@code REPLACE TABLE} whose name and location have been resolved. */
final class TableCreation {
  private final Identifier name;
  private final TableDeclaration declared;
  private final Constraint[] constraints;
  private final TableLocation place;
  private final boolean adopts;
  private final Runnable register;

  /**
   * @param adopts whether a table that lies at the place already may be given the name
   * @param register enters the table in the catalog, once it exists
   */
  TableCreation(
      Identifier name, TableInfo info, TableLocation place, boolean adopts, Runnable register) {
    this.name = name;
    this.place = place;
    this.adopts = adopts;
    this.register = register;
    var properties = new CaseInsensitiveStringMap(info.properties());
    declared = new TableDeclaration(info.schema(), info.partitions(), properties);
    constraints = info.constraints();
  }

  /** Creates the table with no rows, or adopts the one at its LOCATION. */
  NamedTable commit() throws TableAlreadyExistsException {
    Snapshot existing = adopts ? Table.at(place.storage()).find() : null;
    if (existing != null) {
      checkAdoptable(existing);
      register.run();
    } else {
      try {
        stage(StagedSparkTable.IfExists.FAIL).commitStagedChanges();
      } catch (ConflictException createdMeanwhile) {
        throw new TableAlreadyExistsException(name);
      }
    }
    return new NamedTable(place, Table.at(place.storage()).latest(), false);
  }

  private void checkAdoptable(Snapshot existing) {
    declared.checkAdoptable(existing.definition(), place.storage().location());
    if (constraints.length > 0) {
      throw new ColstoreException(
          "The table at %s exists, so add its constraints with ALTER TABLE."
              .formatted(place.storage().location()));
    }
  }

  StagedTable stage(StagedSparkTable.IfExists ifExists) {
    if (declared.schema().isEmpty()) {
      throw adopts && place.storage().find("") == null
          ? SparkErrors.pathNotFound(place.storage().location())
          : new ColstoreException(
              "The table " + name + " needs either columns, or the LOCATION of a colstore table.");
    }
    Snapshot existing = Table.at(place.storage()).find();
    if (existing != null && ifExists != StagedSparkTable.IfExists.REPLACE) {
      if (ifExists == StagedSparkTable.IfExists.FAIL || !adopts) {
        throw new ConflictException(place.storage().location(), "a table exists there already");
      }
      checkAdoptable(existing);
    }
    TableDefinition definition = ConstraintTranslator.set(declared.define(), constraints);
    return new StagedSparkTable(place, existing, ifExists, declared, definition, register);
  }
}
