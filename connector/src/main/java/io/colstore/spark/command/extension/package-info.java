/** Internal: the rules that the session extension adds. */
package io.colstore.spark.command.extension;
