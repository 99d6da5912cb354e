/**
 * Internal: what a table's files hold, from the smallest part to the largest.
 *
 * <p>A {@code definition} gives the columns and keys. An {@code encoding} stores a sequence of
 * values, an {@code index} finds rows by value, and a {@code column} of any type is made of such
 * sequences. A {@code segment} is a file of rows of one {@code partition}, and the {@code log} says
 * which segments each version has.
 */
package io.colstore.store.format;
