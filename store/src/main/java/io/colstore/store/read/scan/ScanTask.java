package io.colstore.store.read.scan;

import io.colstore.store.data.predicate.Predicate;
import io.colstore.store.data.type.Schema;
import io.colstore.store.data.type.Type;
import java.io.Serializable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * The part of a scan that one thread runs.
 *
 * @param types the present type of each field that the predicates test
 */
public record ScanTask(List<Slice> slices, Map<Integer, Type> types) implements Serializable {
  /** A task over slices of a predicate, or of what statistics have left of it. */
  public static ScanTask of(List<Slice> slices, Schema schema, Predicate predicate) {
    Map<Integer, Type> types = new HashMap<>();
    predicate.fields().forEach(field -> types.put(field, schema.field(field).type()));
    return new ScanTask(List.copyOf(slices), types);
  }
}
