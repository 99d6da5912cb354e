/**
 * Internal: reading a snapshot. The {@code delta} replays the rows of small commits, a {@code scan}
 * finds and decodes rows, and the {@code feed} follows the rows that commits add.
 */
package io.colstore.store.read;
