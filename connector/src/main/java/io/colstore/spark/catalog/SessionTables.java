package io.colstore.spark.catalog;

import io.colstore.spark.shim.SessionInternals;
import java.util.List;
import java.util.Set;
import org.apache.spark.sql.catalyst.analysis.NoSuchFunctionException;
import org.apache.spark.sql.catalyst.analysis.NoSuchTableException;
import org.apache.spark.sql.catalyst.analysis.TableAlreadyExistsException;
import org.apache.spark.sql.catalyst.catalog.CatalogTable;
import org.apache.spark.sql.classic.SparkSession;
import org.apache.spark.sql.connector.catalog.DelegatingCatalogExtension;
import org.apache.spark.sql.connector.catalog.Identifier;
import org.apache.spark.sql.connector.catalog.StagedTable;
import org.apache.spark.sql.connector.catalog.StagingTableCatalog;
import org.apache.spark.sql.connector.catalog.Table;
import org.apache.spark.sql.connector.catalog.TableCatalogCapability;
import org.apache.spark.sql.connector.catalog.TableChange;
import org.apache.spark.sql.connector.catalog.TableInfo;
import org.apache.spark.sql.connector.catalog.functions.UnboundFunction;

/**
 * Spark's default catalog as statements on its colstore tables see it: it creates, replaces and
 * alters them as a colstore catalog does. It is never the session's own, so other formats do not
 * meet it.
 */
public final class SessionTables extends DelegatingCatalogExtension implements StagingTableCatalog {
  private final SessionEntries entries;

  public SessionTables(SparkSession session) {
    setDelegateCatalog(SessionInternals.of(session).builtInCatalog());
    entries = new SessionEntries(SessionInternals.of(session).v1Catalog());
  }

  @Override
  public Set<TableCatalogCapability> capabilities() {
    return CatalogTables.CAPABILITIES;
  }

  @Override
  public UnboundFunction loadFunction(Identifier name) throws NoSuchFunctionException {
    return new PartitionFunctions().loadFunction(name);
  }

  /** The table with its constraints, which is for showing and altering it. */
  @Override
  public Table loadTable(Identifier name) throws NoSuchTableException {
    return CatalogEntry.of(get(name)).load().withConstraints();
  }

  private CatalogTable get(Identifier name) throws NoSuchTableException {
    CatalogTable entry = entries.find(name);
    if (entry == null) {
      throw new NoSuchTableException(name);
    }
    return entry;
  }

  @Override
  public Table createTable(Identifier name, TableInfo info) throws TableAlreadyExistsException {
    return creation(name, info).commit();
  }

  /** With the LOCATION of a table, {@code AS SELECT} appends to that. */
  @Override
  public StagedTable stageCreate(Identifier name, TableInfo info) {
    return creation(name, info).stage(StagedSparkTable.IfExists.APPEND);
  }

  @Override
  public StagedTable stageReplace(Identifier name, TableInfo info) throws NoSuchTableException {
    get(name);
    return stageCreateOrReplace(name, info);
  }

  /** An entry of this name must be that of a colstore table, at the LOCATION if one is given. */
  @Override
  public StagedTable stageCreateOrReplace(Identifier name, TableInfo info) {
    CatalogTable found = entries.find(name);
    if (found == null) {
      return creation(name, info).stage(StagedSparkTable.IfExists.REPLACE);
    }
    CatalogTable entry = entries.migrate(found);
    TableLocation place = CatalogEntry.of(entry).place();
    return new TableCreation(name, info, place, false, () -> entries.describe(entry, place))
        .stage(StagedSparkTable.IfExists.REPLACE);
  }

  private TableCreation creation(Identifier name, TableInfo info) {
    ManagedFiles.watch();
    CatalogTable planned = entries.plan(name, info.properties());
    TableLocation place = CatalogEntry.of(planned).place();
    return new TableCreation(name, info, place, !place.managed(), () -> register(planned, place));
  }

  /** The files of a managed table that gets no name would block the next one of that name. */
  private void register(CatalogTable planned, TableLocation place) {
    try {
      entries.add(planned, place);
    } catch (Exception e) {
      if (place.managed() && !entries.catalog().tableExists(planned.identifier())) {
        place.delete();
      }
      throw e;
    }
  }

  @Override
  public Table alterTable(Identifier name, TableChange... changes) throws NoSuchTableException {
    CatalogTable entry = entries.migrate(get(name));
    TableLocation place = CatalogEntry.of(entry).place();
    TableAlteration.commit(place, List.of(changes));
    entries.describe(entry, place);
    return loadTable(name);
  }
}
