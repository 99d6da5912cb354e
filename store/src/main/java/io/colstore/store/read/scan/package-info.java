/**
 * Internal: planning a scan, choosing its rows, and decoding them into batches.
 *
 * <ol>
 *   <li>The driver sorts segments into those where <em>none</em>, <em>all</em> or <em>some</em> of
 *       the rows match, from the statistics in the log.
 *   <li>In a segment, each test chooses its path. An index gives the exact count of matches, and is
 *       used if listing them is cheaper than testing every code. The first column of the sort key
 *       is searched. Otherwise zone statistics go first, and the kernels test the codes of the
 *       zones that are left.
 *   <li>Tests run from cheap to dear. Among equals the most selective is first, as measured on
 *       every 64th zone.
 *   <li>Only the rows that are left, of the columns that are wanted, are decoded.
 * </ol>
 */
package io.colstore.store.read.scan;
