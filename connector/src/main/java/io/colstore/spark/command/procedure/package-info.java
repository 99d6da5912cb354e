/** Internal: the procedures, each of which is one class and one line in {@code Procedures}. */
package io.colstore.spark.command.procedure;
