package io.colstore.store.scan;

import io.colstore.store.type.Type;
import java.io.Serializable;
import java.util.List;
import java.util.Map;

/**
 * The part of a scan that one thread runs.
 *
 * @param types the present type of each field that the predicates test
 */
public record ScanTask(List<Slice> slices, Map<Integer, Type> types) implements Serializable {}
