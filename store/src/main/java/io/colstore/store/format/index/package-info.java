/**
 * Internal: finding rows by value without reading a column.
 *
 * <p>The group-key index, and carrying it through a merge, are from Faust, Schwalb, Krueger and
 * Plattner: <i>Fast Lookups for In-Memory Column Stores</i>.
 */
package io.colstore.store.format.index;
