package io.colstore.store.read.delta;

import io.colstore.memory.Region;
import io.colstore.store.data.arrow.ArrowRows;
import io.colstore.store.data.type.Field;
import io.colstore.store.data.type.Schema;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.vector.BytesVector;
import io.colstore.store.data.vector.StructVector;
import io.colstore.store.error.ColstoreException;
import io.colstore.store.error.DamagedFileException;
import io.colstore.store.format.column.RowBuffer;
import io.colstore.store.format.column.RowSource;
import io.colstore.store.format.log.CommitLog;
import io.colstore.store.format.log.DeltaState;
import io.colstore.store.format.segment.StoredSchemaChecks;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/**
 * The append-only columns and indexes of one delta, shared by all its snapshots in this JVM. One
 * thread at a time replays commits into them, while any number read the rows before. The {@link
 * DeltaCache} closes them.
 */
final class DeltaColumns implements AutoCloseable {
  /** For fewer commits than this, their own files are read sooner than a pack. */
  private static final int MIN_PACKED_COMMITS = 8;

  private final DeltaLayout shape;
  private final RowBuffer rows;
  private final Region indexMemory = new Region();
  private final Map<Integer, DeltaColumnIndex> indexes = new HashMap<>();

  /** For the id of each replayed commit that added rows, the rows up to and with its own. */
  private final Map<Long, Integer> ends = new ConcurrentHashMap<>();

  private final Object keyLock = new Object();
  private @Nullable DeltaKeyIndex keyIndex;
  private long lastVersion = -1;
  private long lastCommit;
  private boolean broken;

  DeltaColumns(DeltaLayout shape) {
    this.shape = shape;
    rows = new RowBuffer(shape.columns(), new Region(), UnsortedDictionary::new);
    for (Field column : shape.columns()) {
      if (shape.indexed().contains(column.id()) && column.type() != Type.Primitive.VOID) {
        indexes.put(column.id(), new DeltaColumnIndex(rows, column, indexMemory));
      }
    }
  }

  RowSource rows() {
    return rows;
  }

  @Nullable DeltaColumnIndex index(int field) {
    return indexes.get(field);
  }

  /** Whether the rows of a snapshot are the first of these. */
  boolean holds(DeltaState state) {
    return state.rows() == 0 || ends.getOrDefault(state.lastCommit(), 0) == state.rows();
  }

  /**
   * Appends the commits that a snapshot has and these columns lack. After false or a failure the
   * rows so far stay readable, but no more can be added.
   *
   * @return false if the log, these columns and the snapshot do not tell the same history
   */
  synchronized boolean replay(CommitLog log, DeltaState state, boolean usePacks) {
    if (broken) {
      return holds(state);
    }
    broken = true;
    long next = lastVersion < 0 ? state.start().version() : lastVersion + 1;
    // Commits up to here are read one by one, because their pack was asked for already.
    long unpacked = usePacks ? -1 : Long.MAX_VALUE;
    while (next <= state.lastVersion()) {
      long checkpoint =
          Math.ceilDiv(next, CommitLog.CHECKPOINT_INTERVAL) * CommitLog.CHECKPOINT_INTERVAL;
      DeltaPack pack = null;
      if (next > unpacked
          && Math.min(checkpoint, state.lastVersion()) - next >= MIN_PACKED_COMMITS) {
        pack = DeltaPack.findSound(log.storage(), checkpoint);
        unpacked = checkpoint;
      }
      if (pack == null || pack.firstVersion() > next) {
        pack = DeltaPack.of(log, next);
      }
      if (lastVersion >= 0 && pack.parentOf(next) != lastCommit) {
        return false;
      }
      append(pack, next, Math.min(pack.lastVersion(), state.lastVersion()));
      next = lastVersion + 1;
    }
    broken = !holds(state);
    return !broken;
  }

  private void append(DeltaPack pack, long from, long to) {
    int end = rows.rows();
    for (ArrowRows.Batch batch : pack.rows(from, to)) {
      if (!StoredSchemaChecks.reads(
          new Type.Struct(batch.columns()), new Type.Struct(shape.columns()))) {
        throw new DamagedFileException(pack.file(), "its rows do not have the table's types");
      }
      rows.append(adapt(batch, pack));
    }
    indexes.values().forEach(DeltaColumnIndex::extend);
    for (long version = from; version <= to; version++) {
      DeltaPack.Entry commit = pack.commit(version);
      end += commit.rows();
      if (commit.rows() > 0 && end <= rows.rows()) {
        ends.put(commit.id(), end);
      }
    }
    lastVersion = to;
    lastCommit = pack.commit(to).id();
  }

  private StructVector adapt(ArrowRows.Batch batch, DeltaPack pack) {
    try {
      return shape.adapt(batch);
    } catch (ColstoreException misfit) {
      throw new DamagedFileException(
          pack.file(), "its rows do not fit the table. " + misfit.getMessage());
    }
  }

  /** See {@link DeltaRows#findKeys}. Only writers come here, so only they pay for the index. */
  RoaringBitmap findKeys(BytesVector keys, int count) {
    synchronized (keyLock) {
      if (keyIndex == null) {
        Schema schema = new Schema(shape.columns());
        keyIndex =
            new DeltaKeyIndex(
                rows,
                shape.primaryKey().stream().map(schema::field).toList(),
                LatestPositions.create());
      }
      try {
        return keyIndex.find(keys, count);
      } catch (RuntimeException | Error e) {
        dropKeyIndex();
        throw e;
      }
    }
  }

  private void dropKeyIndex() {
    synchronized (keyLock) {
      if (keyIndex != null) {
        keyIndex.close();
        keyIndex = null;
      }
    }
  }

  @Override
  public void close() {
    dropKeyIndex();
    indexMemory.close();
    rows.close();
  }
}
