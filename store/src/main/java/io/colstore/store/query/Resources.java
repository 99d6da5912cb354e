package io.colstore.store.query;

/**
 * What a query may count on.
 *
 * @param parallelism how many tasks run at once, in all
 * @param processes how many JVMs run them: 1 in local mode
 * @param memoryBytes the budget of each JVM
 */
public record Resources(int parallelism, int processes, long memoryBytes) {}
