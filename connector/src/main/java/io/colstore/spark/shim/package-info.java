/**
 * Internal: every use of reflection, and of what Spark marks as private to itself. Java sees
 * Scala's {@code private[spark]} and {@code private[sql]} as public, so {@code ArchitectureTest}
 * holds this rule. Look here first when a new release of Spark breaks the connector.
 */
package io.colstore.spark.shim;
