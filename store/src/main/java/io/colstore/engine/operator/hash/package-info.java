/** Internal: hashing of keys, and the tables that group and join by them. */
package io.colstore.engine.operator.hash;
