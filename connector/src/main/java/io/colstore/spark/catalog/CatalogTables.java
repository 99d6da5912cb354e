package io.colstore.spark.catalog;

import io.colstore.spark.catalog.table.DataFrameWriterOptions;
import io.colstore.spark.catalog.table.SparkTable;
import io.colstore.spark.catalog.table.TableDeclaration;
import io.colstore.spark.convert.SparkErrors;
import io.colstore.spark.read.metadata.MetadataTable;
import io.colstore.spark.session.StorageLocations;
import io.colstore.spark.session.TimeTravel;
import io.colstore.spark.shim.SessionInternals;
import io.colstore.store.error.ColstoreException;
import java.util.List;
import java.util.Set;
import org.apache.spark.sql.catalyst.analysis.NoSuchNamespaceException;
import org.apache.spark.sql.catalyst.analysis.NoSuchTableException;
import org.apache.spark.sql.catalyst.analysis.TableAlreadyExistsException;
import org.apache.spark.sql.catalyst.util.DateTimeUtils;
import org.apache.spark.sql.connector.catalog.Identifier;
import org.apache.spark.sql.connector.catalog.StagedTable;
import org.apache.spark.sql.connector.catalog.StagingTableCatalog;
import org.apache.spark.sql.connector.catalog.Table;
import org.apache.spark.sql.connector.catalog.TableCatalogCapability;
import org.apache.spark.sql.connector.catalog.TableChange;
import org.apache.spark.sql.connector.catalog.TableInfo;
import org.apache.spark.sql.connector.catalog.TableWritePrivilege;
import org.apache.spark.sql.internal.SQLConf;
import org.jspecify.annotations.Nullable;

/** The catalog's tables, by name or by path, and their metadata tables. */
public final class CatalogTables extends CatalogPart implements StagingTableCatalog {
  static final Set<TableCatalogCapability> CAPABILITIES =
      Set.of(
          TableCatalogCapability.SUPPORT_COLUMN_DEFAULT_VALUE,
          TableCatalogCapability.SUPPORT_TABLE_CONSTRAINT);

  /** For the entry class, which loads this one by name. */
  public CatalogTables() {}

  @Override
  public Set<TableCatalogCapability> capabilities() {
    return CAPABILITIES;
  }

  @Override
  public Identifier[] listTables(String[] namespace) throws NoSuchNamespaceException {
    return warehouse().existing(namespace).tables().stream()
        .map(table -> Identifier.of(namespace, table))
        .toArray(Identifier[]::new);
  }

  @Override
  public boolean tableExists(Identifier name) {
    return warehouse().find(name) != null;
  }

  @Override
  public Table loadTable(Identifier name) throws NoSuchTableException {
    return loadTable(name, Set.of());
  }

  @Override
  public Table loadTable(Identifier name, Set<TableWritePrivilege> privileges)
      throws NoSuchTableException {
    TableLocation place = warehouse().find(name);
    if (place == null) {
      return metadataTable(name);
    }
    NamedTable table = new NamedTable(place, place.version(), !privileges.isEmpty());
    return privileges.isEmpty() ? table : DataFrameWriterOptions.target(table);
  }

  private Table metadataTable(Identifier name) throws NoSuchTableException {
    String[] parts = name.namespace();
    TableLocation owner =
        switch (parts.length) {
          case 1 -> warehouse().find(unqualified(parts[0]));
          case 2 -> warehouse().find(Identifier.of(new String[] {parts[0]}, parts[1]));
          default -> null;
        };
    Table table = owner == null ? null : MetadataTable.find(owner.storage(), name.name());
    if (table == null) {
      throw new NoSuchTableException(name);
    }
    return table;
  }

  /** Spark takes the t in {@code t.history} for a namespace, and so leaves out the current one. */
  private Identifier unqualified(String table) {
    SessionInternals session = SessionInternals.active();
    boolean current =
        session.currentCatalog().name().equals(name()) && !StorageLocations.isAbsolute(table);
    return Identifier.of(current ? session.currentNamespace() : new String[0], table);
  }

  @Override
  public Table loadTable(Identifier name, String version) throws NoSuchTableException {
    TableLocation place = warehouse().get(name);
    return SparkTable.asOf(place.storage(), store(place).at(TimeTravel.version(version)));
  }

  @Override
  public Table loadTable(Identifier name, long micros) throws NoSuchTableException {
    TableLocation place = warehouse().get(name);
    return SparkTable.asOf(
        place.storage(), store(place).asOf(DateTimeUtils.microsToInstant(micros)));
  }

  private static io.colstore.store.table.Table store(TableLocation place) {
    return io.colstore.store.table.Table.at(place.storage());
  }

  @Override
  public Table createTable(Identifier name, TableInfo info)
      throws TableAlreadyExistsException, NoSuchNamespaceException {
    checkFree(name);
    return creation(name, info).commit();
  }

  @Override
  public StagedTable stageCreate(Identifier name, TableInfo info)
      throws TableAlreadyExistsException, NoSuchNamespaceException {
    checkFree(name);
    return creation(name, info).stage(StagedSparkTable.IfExists.FAIL);
  }

  @Override
  public StagedTable stageReplace(Identifier name, TableInfo info)
      throws NoSuchNamespaceException, NoSuchTableException {
    warehouse().get(name);
    return stageCreateOrReplace(name, info);
  }

  @Override
  public StagedTable stageCreateOrReplace(Identifier name, TableInfo info)
      throws NoSuchNamespaceException {
    return creation(name, info).stage(StagedSparkTable.IfExists.REPLACE);
  }

  private TableCreation creation(Identifier name, TableInfo info) throws NoSuchNamespaceException {
    checkProvider(name, info.properties().get(PROP_PROVIDER));
    String location = info.properties().get(PROP_LOCATION);
    TableLocation given =
        location == null ? null : new TableLocation(StorageLocations.of(location), false);
    TableLocation known =
        Warehouse.isPath(name)
            ? new TableLocation(StorageLocations.of(name.name()), false)
            : warehouse().find(name);
    if (known != null) {
      if (given != null && !given.storage().location().equals(known.storage().location())) {
        throw new ColstoreException(
            "The table %s lies at %s, and cannot move to another LOCATION. Drop it first."
                .formatted(name, known.storage().location()));
      }
      return new TableCreation(name, info, known, false, () -> {});
    }
    NamespaceDirectory namespace = warehouse().existing(name.namespace());
    return given == null
        ? new TableCreation(name, info, namespace.home(name.name()), false, () -> {})
        : new TableCreation(name, info, given, true, () -> link(namespace, name, given));
  }

  /** A DataFrame that names no format arrives with the session's default one. */
  private static void checkProvider(Identifier name, @Nullable String provider) {
    if (provider != null
        && !TableDeclaration.isColstore(provider)
        && !provider.equalsIgnoreCase(SQLConf.get().defaultDataSourceName())) {
      throw new ColstoreException(
          "Cannot create %s USING %s: this catalog holds only colstore tables."
              .formatted(name, provider));
    }
  }

  private static void link(NamespaceDirectory namespace, Identifier name, TableLocation place) {
    if (!namespace.link(name.name(), place.storage())) {
      throw new ColstoreException(
          "The name %s was taken meanwhile. The table at %s has none."
              .formatted(name, place.storage().location()));
    }
  }

  private void checkFree(Identifier name) throws TableAlreadyExistsException {
    if (tableExists(name)) {
      throw new TableAlreadyExistsException(name);
    }
  }

  @Override
  public Table alterTable(Identifier name, TableChange... changes) throws NoSuchTableException {
    TableAlteration.commit(warehouse().get(name), List.of(changes));
    return loadTable(name);
  }

  @Override
  public boolean dropTable(Identifier name) {
    NamespaceDirectory namespace = warehouse().namespace(name.namespace());
    if (namespace == null || !tableExists(name)) {
      return false;
    }
    if (Warehouse.isPath(name)) {
      throw new ColstoreException(
          "The table at " + name.name() + " has no name to drop. Add PURGE to delete its files.");
    }
    namespace.drop(name.name());
    return true;
  }

  /** As in Spark's default catalog, a table that was given a LOCATION keeps its files even so. */
  @Override
  public boolean purgeTable(Identifier name) {
    TableLocation place = Warehouse.isPath(name) ? warehouse().find(name) : null;
    if (place == null) {
      return dropTable(name);
    }
    place.delete();
    return true;
  }

  @Override
  public void renameTable(Identifier from, Identifier given)
      throws NoSuchTableException, TableAlreadyExistsException {
    // Spark leaves the catalog's name in the new one.
    String[] parts = given.namespace();
    boolean qualified = parts.length == 2 && parts[0].equalsIgnoreCase(name());
    Identifier to = qualified ? Identifier.of(new String[] {parts[1]}, given.name()) : given;
    if (Warehouse.isPath(from) || Warehouse.isPath(to)) {
      throw new ColstoreException("RENAME takes names, not paths: " + from + " to " + to + ".");
    }
    TableLocation place = warehouse().get(from);
    checkFree(to);
    try {
      NamespaceDirectory target = warehouse().existing(to.namespace());
      if (place.managed()) {
        TableLocation home = target.home(to.name());
        home.prune();
        store(place).whileIdle(() -> StorageLocations.move(place.storage(), home.storage()));
      } else if (target.link(to.name(), place.storage())) {
        warehouse().existing(from.namespace()).unlink(from.name());
      } else {
        throw new TableAlreadyExistsException(to);
      }
    } catch (NoSuchNamespaceException e) {
      throw SparkErrors.undeclared(e);
    }
  }
}
