/**
 * Internal: transactions, and how each is fitted onto whatever was committed while it ran.
 *
 * <p>A delete sets a bit by position, and an update is a delete and an insert. A statement is
 * planned on a snapshot, and fitted onto the latest one when it commits:
 *
 * <ul>
 *   <li>If the rows that it deletes are still live, nothing more is needed.
 *   <li>If some are gone, the {@code .moves} files of the merges since tell where they went. A row
 *       that is gone from there too is a conflict.
 *   <li>With a primary key, the new keys go into a hash table, and the segments that may hold them
 *       are searched through their index. The delta is searched through its Chronicle Map.
 *   <li>Rows that an {@code UPDATE} wrote reach the commit apart from inserted ones, since they may
 *       replace no row.
 * </ul>
 *
 * <p>Small appends that wait at the same time share one commit, if their {@code userMetadata} is
 * the same. If that commit is refused, each is tried alone.
 */
package io.colstore.store.write.commit;
