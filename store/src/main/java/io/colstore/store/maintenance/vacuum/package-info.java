/** Internal: removing the files that no retained version needs. */
package io.colstore.store.maintenance.vacuum;
