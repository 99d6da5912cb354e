package io.colstore.engine.batch;

import java.nio.file.Path;
import java.util.function.Supplier;

/**
 * Where pages may lie beside the heap.
 *
 * @param files gives the path of a new file on a local disk
 * @param offHeapBytes how much the pages of all queries may take off the heap, before they take the
 *     heap
 */
public record SpillSpace(Supplier<Path> files, boolean encrypted, long offHeapBytes) {}
