package io.colstore.engine.batch;

import java.nio.file.Path;
import java.util.function.Supplier;

/**
 * Where pages go when memory is short.
 *
 * @param files gives the path of a new file on a local disk
 */
public record SpillSpace(Supplier<Path> files, boolean encrypted) {}
