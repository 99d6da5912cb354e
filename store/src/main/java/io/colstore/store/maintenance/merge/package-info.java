/**
 * Internal: folding the delta into segments, and keeping segments few, full and in sorted runs.
 *
 * <p>Runs are worked out from the segments' key ranges whenever they are needed, so rows that
 * arrive in key order extend a run with no merge. A run is merged with the next once it has over an
 * eighth of that one's rows, up to 8 at a time, and segments that overlap nothing are left where
 * they are.
 *
 * <p>A merge is cut into steps by reading a few keys at each cut. A step writes one segment, a
 * column at a time, and its commit marks the rows that it took as deleted in their old segments.
 * Dictionaries are merged through old-to-new code maps, and postings are copied to their new codes.
 *
 * <p>Choosing a merge and committing both take time for each segment of the table. So a commit
 * carries one step for every 1,024 segments that the table has, and as many small merges are chosen
 * together.
 *
 * <p>A step takes no lock while it works. When it commits, it deletes from its output whatever was
 * deleted meanwhile. Only another merge of the same rows, an overwrite or a restore makes it give
 * up.
 *
 * <p>Sorted runs, the optimistic merger, and fast and slow mergers are from Skidanov, Papito and
 * Prout: <i>A Column Store Engine for Real-Time Streaming Analytics</i>. Main and delta, merged one
 * column at a time, are from Krueger, Grund, Wust, Zeier and Plattner: <i>Merging Differential
 * Updates in In-Memory Column Store</i>.
 */
package io.colstore.store.maintenance.merge;
