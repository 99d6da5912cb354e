/**
 * Internal: data apart from how it is stored: types, vectors of decoded values, predicates, and
 * Arrow.
 */
package io.colstore.store.data;
