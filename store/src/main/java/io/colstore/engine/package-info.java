/**
 * Internal: the query engine. It uses the store, which never uses it, and knows nothing of Spark.
 *
 * <p>A query is a tree of {@code logical} operators over {@code expression}s. The {@code optimizer}
 * turns it into a {@code physical} plan, and the {@code runtime} cuts that into tasks, in which
 * {@code operator}s pass each {@code batch} of rows along.
 */
package io.colstore.engine;
