package io.colstore.store.write.commit;

import io.colstore.store.format.definition.TableDefinition;
import io.colstore.store.format.log.Action;
import io.colstore.store.format.log.Snapshot;
import io.colstore.store.write.WriteResult;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Everything that one transaction asks for.
 *
 * @param base the snapshot that it was planned on; null if it creates the table
 * @param definition the table's definition from here on, under which the new rows were written
 * @param progress the batch of a stream that it writes, unless the table has that batch already
 * @param deletes rows of the base
 * @param userMetadata text for the commit to keep
 */
public record Statement(
    @Nullable Snapshot base,
    TableDefinition definition,
    Set<Option> options,
    RowPositions deletes,
    List<NewRows> rows,
    long startedMillis,
    Action.@Nullable Progress progress,
    @Nullable String userMetadata) {

  /** How a statement differs from a plain append. */
  public enum Option {
    /** It deletes every row of its base. */
    TRUNCATE,
    /** If it finds that the table it was to create has been created alike, it appends to that. */
    OR_APPEND,
    /** A key may come more than once, and its last row wins. */
    LAST_KEY_WINS,
    /**
     * Its new rows depend on what it read, so it conflicts with whoever wrote one of their keys
     * since.
     */
    READ_KEYS
  }

  boolean has(Option option) {
    return options.contains(option);
  }

  /** Whether two small appends may be one commit. */
  boolean mayShareWith(Statement other) {
    return definition.equals(other.definition) && Objects.equals(userMetadata, other.userMetadata);
  }

  /** Whether it only adds rows to the delta, and so can share a commit with others like it. */
  boolean isSmallAppend() {
    return base != null
        && progress == null
        && definition.equals(base.definition())
        && deletes.isEmpty()
        && !rows.isEmpty()
        && !has(Option.TRUNCATE)
        && !has(Option.READ_KEYS)
        && rows.stream().allMatch(added -> added.part() instanceof WriteResult.InCommit);
  }
}
