/** Internal: folding the delta into segments, and keeping segments few, full and in sorted runs. */
package io.colstore.store.maintenance.merge;
