/** Internal: schemas, types, and the physical form that values of each type take. */
package io.colstore.store.data.type;
