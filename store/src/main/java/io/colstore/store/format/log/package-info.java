/** Internal: the commit log, its checkpoints, and the snapshots that replaying it gives. */
package io.colstore.store.format.log;
