package io.colstore.spark.command;

import io.colstore.spark.catalog.CatalogEntry;
import io.colstore.spark.catalog.SessionEntries;
import io.colstore.spark.convert.ScalaSeqs;
import io.colstore.spark.session.StorageLocations;
import io.colstore.spark.shim.CatalogInternals;
import io.colstore.spark.shim.ScalaCalls;
import io.colstore.spark.shim.SessionInternals;
import io.colstore.spark.shim.V1Overwrite;
import io.colstore.store.error.ColstoreException;
import java.net.URI;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.apache.spark.sql.catalyst.TableIdentifier;
import org.apache.spark.sql.catalyst.analysis.ResolvedIdentifier;
import org.apache.spark.sql.catalyst.analysis.ResolvedIdentifier$;
import org.apache.spark.sql.catalyst.catalog.CatalogTable;
import org.apache.spark.sql.catalyst.catalog.CatalogTableType;
import org.apache.spark.sql.catalyst.catalog.CatalogUtils;
import org.apache.spark.sql.catalyst.catalog.SessionCatalog;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.ReplaceTableAsSelect$;
import org.apache.spark.sql.catalyst.plans.logical.TableSpec$;
import org.apache.spark.sql.catalyst.util.QuotingUtils;
import org.apache.spark.sql.classic.Dataset;
import org.apache.spark.sql.classic.SparkSession;
import org.apache.spark.sql.connector.catalog.Identifier;
import org.apache.spark.sql.connector.catalog.TableCatalog;
import org.apache.spark.sql.execution.SparkPlan;
import org.jspecify.annotations.Nullable;
import scala.Option;

/**
 * Replaces a table of Spark's default catalog by one of another format or at another LOCATION,
 * where either is a colstore table. No commit can do that, so the new table is written under a
 * spare name. Only then is the old one dropped, and its name handed over.
 */
record TableRelocation(SparkSession session, CatalogTable old, String spare) {
  private TableRelocation(SparkSession session, CatalogTable old) {
    this(session, old, "colstore_replacing_" + UUID.randomUUID().toString().replace("-", ""));
  }

  /** The plan of a {@code REPLACE TABLE}, or null if it is not of that kind. */
  static @Nullable SparkPlan ofReplace(
      SparkSession session,
      LogicalPlan replace,
      ResolvedIdentifier name,
      boolean toColstore,
      Option<String> location) {
    SessionEntries entries = new SessionEntries(SessionInternals.of(session).v1Catalog());
    CatalogTable old =
        name.identifier().namespace().length == 1 ? entries.find(name.identifier()) : null;
    if (old == null) {
      return null;
    }
    boolean moves =
        CatalogEntry.isEntry(old) != toColstore
            || (toColstore
                && location.exists(given -> !isAt(old, entries.resolve(name.identifier(), given))));
    if (!moves) {
      return null;
    }
    TableRelocation relocation = new TableRelocation(session, old);
    location.foreach(given -> relocation.checkOutside(entries.resolve(name.identifier(), given)));
    return relocation.by(
        ScalaCalls.copy(replace, Map.of("name", relocation.spareName(), "orCreate", true)));
  }

  /** The plan of a {@code saveAsTable} in overwrite mode that Spark leaves to its V1 sources. */
  static @Nullable SparkPlan ofSave(SparkSession session, V1Overwrite save) {
    SessionCatalog catalog = SessionInternals.of(session).v1Catalog();
    CatalogTable wanted = save.table();
    TableIdentifier name = catalog.qualifyIdentifier(wanted.identifier());
    CatalogTable old =
        new SessionEntries(catalog)
            .find(Identifier.of(new String[] {name.database().get()}, name.table()));
    if (old == null || !(CatalogEntry.isEntry(old) || CatalogEntry.isEntry(wanted))) {
      return null;
    }
    TableRelocation relocation = new TableRelocation(session, old);
    wanted.storage().locationUri().foreach(relocation::checkOutside);
    if (CatalogEntry.isEntry(wanted)) {
      return relocation.by(relocation.asReplace(wanted, save.query()));
    }
    TableIdentifier spare = ScalaCalls.copy(name, Map.of("table", relocation.spare));
    return relocation.by(save.into(ScalaCalls.copy(wanted, Map.of("identifier", spare))));
  }

  private static boolean isAt(CatalogTable table, URI location) {
    return directory(table.location()).equals(directory(location));
  }

  private static String directory(URI location) {
    return StorageLocations.of(CatalogUtils.URIToString(location)).location() + "/";
  }

  /** Dropping a managed table takes its whole directory. */
  private TableRelocation checkOutside(URI location) {
    if (old.tableType().equals(CatalogTableType.MANAGED())
        && directory(location).startsWith(directory(old.location()))) {
      throw new ColstoreException(
          "Cannot replace %s by a table at %s, which is in its own directory. Give another LOCATION, or none."
              .formatted(old.identifier(), location));
    }
    return this;
  }

  private LogicalPlan spareName() {
    return (LogicalPlan)
        ScalaCalls.withDefaults(
            ResolvedIdentifier$.MODULE$,
            "apply",
            SessionInternals.of(session).sessionCatalog(),
            Identifier.of(new String[] {old.database()}, spare));
  }

  /** What Spark would have planned if the name had been free. */
  private LogicalPlan asReplace(CatalogTable wanted, LogicalPlan query) {
    var none = scala.collection.immutable.Map$.MODULE$.empty();
    Object spec =
        ScalaCalls.withDefaults(
            TableSpec$.MODULE$,
            "apply",
            none,
            wanted.provider(),
            none,
            wanted.storage().locationUri().map(CatalogUtils::URIToString),
            wanted.storage().properties().get(TableCatalog.PROP_COMMENT),
            Option.empty(),
            Option.empty(),
            false);
    return (LogicalPlan)
        ScalaCalls.withDefaults(
            ReplaceTableAsSelect$.MODULE$,
            "apply",
            spareName(),
            ScalaSeqs.seq(List.of(CatalogInternals.partitioning(wanted))),
            query,
            spec,
            wanted.storage().properties(),
            true);
  }

  private SparkPlan by(LogicalPlan creation) {
    return new DriverCommandExec("replace " + old.identifier(), () -> run(creation));
  }

  private void run(LogicalPlan creation) {
    SessionCatalog catalog = SessionInternals.of(session).v1Catalog();
    String name = old.identifier().table();
    if (CatalogEntry.isEntry(old)) {
      CatalogEntry.of(old).checkMayReplace();
    }
    Dataset.ofRows(session, creation);
    try {
      session.sql("DROP TABLE " + qualified(name));
    } catch (Exception kept) {
      if (catalog.tableExists(old.identifier())) {
        session.sql("DROP TABLE " + qualified(spare));
      }
      throw kept;
    }
    session.sql("ALTER TABLE %s RENAME TO %s".formatted(qualified(spare), inDatabase(name)));
    CatalogTable renamed = catalog.getTempViewOrPermanentTableMetadata(old.identifier());
    if (renamed.tracksPartitionsInCatalog() && renamed.partitionColumnNames().nonEmpty()) {
      // The in-memory catalog moves a table's directory, but not its record of the partitions.
      session.sql("REPAIR TABLE " + qualified(name) + " SYNC PARTITIONS");
    }
  }

  private String qualified(String table) {
    return "spark_catalog." + inDatabase(table);
  }

  private String inDatabase(String table) {
    return QuotingUtils.quoteIdentifier(old.database()) + "." + QuotingUtils.quoteIdentifier(table);
  }
}
