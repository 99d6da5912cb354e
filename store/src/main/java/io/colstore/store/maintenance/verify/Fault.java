package io.colstore.store.maintenance.verify;

/**
 * Something that is wrong with a table.
 *
 * @param file the file at fault, as messages name it
 */
public record Fault(String file, String message) {}
