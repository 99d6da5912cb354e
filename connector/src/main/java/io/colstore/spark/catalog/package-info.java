/**
 * Internal: the catalog. All that it knows is in the files of its warehouse, so every process that
 * is given the same warehouse sees the same tables.
 *
 * <pre>
 * NAMESPACE/TABLE/                 a table
 * NAMESPACE/_catalog/N.properties  the namespace's properties; the greatest N holds
 * NAMESPACE/_catalog/TABLE.link    the location of a table that lies elsewhere
 * </pre>
 */
package io.colstore.spark.catalog;
