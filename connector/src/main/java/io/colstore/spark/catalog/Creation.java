package io.colstore.spark.catalog;

import io.colstore.spark.session.Locations;
import io.colstore.spark.table.Declaration;
import io.colstore.store.definition.Definition;
import io.colstore.store.error.ColstoreException;
import io.colstore.store.error.ConflictException;
import io.colstore.store.log.Snapshot;
import io.colstore.store.table.Table;
import org.apache.spark.sql.catalyst.analysis.NoSuchNamespaceException;
import org.apache.spark.sql.catalyst.analysis.TableAlreadyExistsException;
import org.apache.spark.sql.connector.catalog.Identifier;
import org.apache.spark.sql.connector.catalog.StagedTable;
import org.apache.spark.sql.connector.catalog.TableCatalog;
import org.apache.spark.sql.connector.catalog.TableInfo;
import org.apache.spark.sql.connector.catalog.constraints.Constraint;
import org.apache.spark.sql.internal.SQLConf;
import org.apache.spark.sql.util.CaseInsensitiveStringMap;
import org.jspecify.annotations.Nullable;

/** A {@code CREATE TABLE} or {@code REPLACE TABLE} whose name and location have been resolved. */
final class Creation {
  private final Identifier name;
  private final Declaration declared;
  private final Constraint[] constraints;
  private final Place place;

  /** Where the name has to be linked to the place; null if it leads there by itself. */
  private final @Nullable Namespace linkIn;

  Creation(Warehouse warehouse, Identifier name, TableInfo info) throws NoSuchNamespaceException {
    this.name = name;
    var properties = new CaseInsensitiveStringMap(info.properties());
    checkProvider(info.properties().get(TableCatalog.PROP_PROVIDER));
    declared = new Declaration(info.schema(), info.partitions(), properties);
    constraints = info.constraints();
    String location = info.properties().get(TableCatalog.PROP_LOCATION);
    Place given = location == null ? null : new Place(Locations.of(location), false);
    Place known =
        Warehouse.isPath(name) ? new Place(Locations.of(name.name()), false) : warehouse.find(name);
    if (known == null) {
      Namespace namespace = warehouse.existing(name.namespace());
      place = given == null ? namespace.home(name.name()) : given;
      linkIn = given == null ? null : namespace;
    } else if (given == null || given.storage().location().equals(known.storage().location())) {
      place = known;
      linkIn = null;
    } else {
      throw new ColstoreException(
          "The table %s lies at %s, and cannot move to another LOCATION. Drop it first."
              .formatted(name, known.storage().location()));
    }
  }

  /** A DataFrame that names no format arrives with the session's default one. */
  private void checkProvider(@Nullable String provider) {
    if (provider != null
        && !Declaration.isColstore(provider)
        && !provider.equalsIgnoreCase(SQLConf.get().defaultDataSourceName())) {
      throw new ColstoreException(
          "Cannot create %s USING %s: this catalog holds only colstore tables."
              .formatted(name, provider));
    }
  }

  /** Creates the table with no rows, or adopts the one at its LOCATION. */
  void commit() throws TableAlreadyExistsException {
    Snapshot existing = linkIn == null ? null : Table.at(place.storage()).find();
    if (existing != null) {
      adopt(existing.definition());
      return;
    }
    try {
      stage(false).commitStagedChanges();
    } catch (ConflictException createdMeanwhile) {
      throw new TableAlreadyExistsException(name);
    }
  }

  private void adopt(Definition existing) {
    declared.checkAdoptable(existing, place.storage().location());
    if (constraints.length > 0) {
      throw new ColstoreException(
          "The table at %s exists, so add its constraints with ALTER TABLE."
              .formatted(place.storage().location()));
    }
    link();
  }

  StagedTable stage(boolean replace) {
    if (declared.schema().isEmpty()) {
      throw new ColstoreException(
          "The table " + name + " needs either columns, or the LOCATION of a colstore table.");
    }
    Snapshot existing = Table.at(place.storage()).find();
    if (existing != null && !replace) {
      throw new ConflictException(place.storage().location(), "a table exists there already");
    }
    return new NewTable(
        place, existing, Constraints.set(declared.define(), constraints), this::link);
  }

  /** The table, once it has been committed. */
  NamedTable table() {
    return new NamedTable(place, Table.at(place.storage()).latest(), false);
  }

  private void link() {
    if (linkIn != null && !linkIn.link(name.name(), place.storage())) {
      throw new ColstoreException(
          "The name %s was taken meanwhile. The table at %s has none."
              .formatted(name, place.storage().location()));
    }
  }
}
