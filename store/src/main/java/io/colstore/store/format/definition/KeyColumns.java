package io.colstore.store.format.definition;

import io.colstore.store.data.type.Field;
import io.colstore.store.data.type.Schema;
import io.colstore.store.error.ColstoreException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The columns that have a role, by id, so that they survive a change of name.
 *
 * @param sequence at most one column
 * @param indexes those that were asked for; the primary key is indexed besides
 */
public record KeyColumns(
    List<Integer> sort,
    List<Integer> primary,
    List<Integer> sequence,
    List<Index> indexes,
    List<Partitioner> partitions)
    implements Serializable {
  static final KeyColumns NONE =
      new KeyColumns(List.of(), List.of(), List.of(), List.of(), List.of());

  /** The most columns in one key, and the most that have an index. */
  public static final int MAX_COLUMNS = 1000;

  /** A named index on one column. */
  public record Index(String name, int field) implements Serializable {}

  /** The columns that a setting names, or null if it is not about columns. */
  @Nullable List<Integer> of(TableProperty setting) {
    return switch (setting) {
      case SORT_KEY -> sort;
      case PRIMARY_KEY -> primary;
      case SEQUENCE_COLUMN -> sequence;
      case INDEX -> indexes.stream().map(Index::field).distinct().toList();
      case SEGMENT_ROWS, DELTA_ROWS, AUTO_MERGE, RETENTION, APPEND_ONLY, PARTITION_OVERWRITE_MODE ->
          null;
    };
  }

  KeyColumns with(TableProperty setting, String text, Schema schema) {
    List<String> names = ColumnList.parse(text, setting);
    checkCount(setting, names.size());
    List<Field> columns = names.stream().map(name -> schema.column(name, setting.key())).toList();
    List<Integer> ids = columns.stream().map(Field::id).distinct().toList();
    return new KeyColumns(
        setting == TableProperty.SORT_KEY ? ids : sort,
        setting == TableProperty.PRIMARY_KEY ? ids : primary,
        setting == TableProperty.SEQUENCE_COLUMN ? ids : sequence,
        setting == TableProperty.INDEX ? indexesOn(ids, schema) : indexes,
        partitions);
  }

  private static void checkCount(TableProperty setting, int columns) {
    if (columns > MAX_COLUMNS) {
      throw new ColstoreException(
          setting.key()
              + " can have at most "
              + MAX_COLUMNS
              + " columns, and is given "
              + columns
              + ".");
    }
  }

  KeyColumns withIndexes(List<Index> indexes) {
    return new KeyColumns(sort, primary, sequence, List.copyOf(indexes), partitions);
  }

  KeyColumns withPartitions(List<Partitioner> partitions) {
    return new KeyColumns(sort, primary, sequence, indexes, List.copyOf(partitions));
  }

  /** Keeps the indexes that exist on these columns, and names each new one after its column. */
  private List<Index> indexesOn(List<Integer> ids, Schema schema) {
    List<Index> kept = new ArrayList<>(indexes);
    kept.removeIf(index -> !ids.contains(index.field()));
    for (int id : ids) {
      if (kept.stream().noneMatch(index -> index.field() == id)) {
        String name = schema.field(id).name();
        while (withIndexes(kept).index(name) != null) {
          name += "_" + id;
        }
        kept.add(new Index(name, id));
      }
    }
    return List.copyOf(kept);
  }

  /**
   * These keys for the columns of the same names in another schema. A key of which a column is gone
   * or no longer suits is left out whole.
   */
  KeyColumns carriedOver(Schema from, Schema to) {
    KeyColumns kept = NONE;
    for (TableProperty key :
        List.of(TableProperty.SORT_KEY, TableProperty.PRIMARY_KEY, TableProperty.SEQUENCE_COLUMN)) {
      List<String> names =
          Objects.requireNonNull(of(key)).stream().map(id -> from.field(id).name()).toList();
      if (names.stream().allMatch(name -> to.find(name) != null)) {
        kept = kept.with(key, ColumnList.format(names), to).ifValid(to, kept);
      }
    }
    List<Index> keptIndexes = new ArrayList<>();
    for (Index index : indexes) {
      Field column = to.find(from.field(index.field()).name());
      if (column != null && column.isLeaf()) {
        keptIndexes.add(new Index(index.name(), column.id()));
      }
    }
    for (Partitioner old : partitions) {
      Field column = to.find(from.field(old.field()).name());
      if (column != null) {
        List<Partitioner> more = new ArrayList<>(kept.partitions);
        more.add(new Partitioner(old.kind(), column.id(), old.buckets()));
        kept = kept.withPartitions(more).ifValid(to, kept);
      }
    }
    return kept.withIndexes(keptIndexes);
  }

  private KeyColumns ifValid(Schema schema, KeyColumns otherwise) {
    try {
      check(schema);
      return this;
    } catch (ColstoreException _) {
      return otherwise;
    }
  }

  public @Nullable Index index(String name) {
    return indexes.stream()
        .filter(index -> index.name().equalsIgnoreCase(name))
        .findFirst()
        .orElse(null);
  }

  public boolean isIndexed(int field) {
    return primary.contains(field) || indexes.stream().anyMatch(index -> index.field() == field);
  }

  /** Refuses keys that do not suit their columns. */
  public void check(Schema schema) {
    for (TableProperty setting : TableProperty.values()) {
      List<Integer> ids = Objects.requireNonNullElse(of(setting), List.of());
      checkCount(setting, ids.size());
      for (int id : ids) {
        Field column = schema.field(id);
        // Sorting collated strings by their bytes still clusters them; a key must compare exactly.
        boolean exact =
            setting == TableProperty.PRIMARY_KEY || setting == TableProperty.SEQUENCE_COLUMN;
        if (!column.isLeaf() || (exact && !column.isComparable())) {
          throw new ColstoreException(
              "The column `"
                  + column.name()
                  + "` cannot be in "
                  + setting.key()
                  + ": "
                  + (column.isLeaf()
                      ? "its collation does not compare bytes."
                      : "its type is not a plain, ordered one."));
        }
      }
    }
    partitions.forEach(partitioner -> partitioner.check(schema.field(partitioner.field())));
    if (sequence.size() > 1 || (!sequence.isEmpty() && primary.isEmpty())) {
      throw new ColstoreException("sequenceColumn takes one column, and needs a primaryKey.");
    }
  }
}
