package io.colstore.spark.shim;

import org.apache.spark.sql.catalyst.TableIdentifier;
import org.apache.spark.sql.catalyst.catalog.CatalogTable;
import org.apache.spark.sql.connector.catalog.CatalogPlugin;
import org.apache.spark.sql.connector.catalog.CatalogV2Implicits$;
import org.apache.spark.sql.connector.catalog.Identifier;
import org.apache.spark.sql.connector.catalog.Table;
import org.apache.spark.sql.connector.catalog.V1Table;
import org.apache.spark.sql.connector.expressions.Transform;
import org.jspecify.annotations.Nullable;
import scala.collection.immutable.Seq;

/** Spark's own bridges between the names and tables of its V1 catalog and those of V2. */
public final class CatalogInternals {
  private CatalogInternals() {}

  public static TableIdentifier v1Name(Identifier name) {
    return CatalogV2Implicits$.MODULE$.IdentifierHelper(name).asTableIdentifier();
  }

  /** The parts of a name, from its catalog's on. */
  public static Seq<String> qualifiedName(CatalogPlugin catalog, Identifier name) {
    return CatalogV2Implicits$.MODULE$.IdentifierHelper(name).toQualifiedNameParts(catalog);
  }

  /** The entry of the V1 catalog that a table only wraps, or null if it is any other table. */
  public static @Nullable CatalogTable entryOf(Table table) {
    return table instanceof V1Table wrapper ? wrapper.v1Table() : null;
  }

  /** An entry's partition columns, buckets and clustering. */
  public static Transform[] partitioning(CatalogTable entry) {
    return new V1Table(entry).partitioning();
  }
}
