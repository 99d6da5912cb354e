/**
 * Internal: plans the commands that Spark would not carry out safely on a colstore table. It needs
 * no extension, since a session's strategies can be added to at any time.
 */
package io.colstore.spark.command;
