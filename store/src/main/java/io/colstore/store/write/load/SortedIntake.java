package io.colstore.store.write.load;

import io.colstore.store.data.arrow.ArrowRows;
import io.colstore.store.data.vector.BytesVector;
import io.colstore.store.data.vector.RowSelection;
import io.colstore.store.data.vector.StructVector;
import io.colstore.store.format.definition.TableDefinition;
import io.colstore.store.format.partition.StorageOrder;
import io.colstore.store.write.TableWriter;
import java.util.Arrays;
import java.util.function.ObjIntConsumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Takes one task's rows of a load into a sorted table. It passes them to the writer while they come
 * in order, or are few. Otherwise the mergers would write them again, so it sets them aside for a
 * {@link RangeLoad}. For one thread.
 */
public final class SortedIntake {
  /** Decoded. A block is on the heap, and is later cut into a piece for each range. */
  public static final long BLOCK_BYTES = 16 << 20;

  /** The mergers join so many neighbours that are each at most half full. */
  private static final int JOINED_SEGMENTS = 4;

  private final TableDefinition definition;
  private final int tasks;
  private final TableWriter writer;
  private final ObjIntConsumer<byte[]> keep;
  private final StructVector block;
  private final RowDigest digest;
  private Volume seen = Volume.NONE;
  private Volume aside = Volume.NONE;
  private int blocks;
  private boolean settingAside;

  /** The key of the last row, or null once two rows were out of order. */
  private byte @Nullable [] lastKey = new byte[0];

  /** {@code keep} is given each block that is set aside, and its number. */
  public SortedIntake(
      TableDefinition definition, int tasks, TableWriter writer, ObjIntConsumer<byte[]> keep) {
    this.definition = definition;
    this.tasks = tasks;
    this.writer = writer;
    this.keep = keep;
    block = new StructVector(definition.schema().columns());
    digest = new RowDigest(definition);
  }

  /** As {@link TableWriter#write(StructVector)}. */
  public void write(StructVector batch) {
    seen = seen.plus(Volume.of(batch));
    if (!settingAside && !staysInOrder(batch) && isLarge()) {
      startSettingAside();
    }
    if (settingAside) {
      writer.check(batch);
      setAside(batch);
    } else {
      writer.write(batch);
    }
  }

  private boolean staysInOrder(StructVector batch) {
    if (lastKey == null) {
      return false;
    }
    BytesVector keys = StorageOrder.keys(definition, batch);
    boolean ascends =
        Arrays.compareUnsigned(lastKey, keys.getBytes(0)) <= 0
            && IntStream.range(1, keys.size())
                .allMatch(row -> keys.compare(row - 1, keys, row) <= 0);
    lastKey = ascends ? keys.getBytes(keys.size() - 1) : null;
    return ascends;
  }

  /** Whether the load is large, if the other tasks have as much as this one. */
  private boolean isLarge() {
    return seen.ranges(definition) * tasks >= 1 && !writer.fitsCommit();
  }

  private void startSettingAside() {
    settingAside = true;
    writer.takeBack(this::setAside);
  }

  private void setAside(StructVector batch) {
    digest.add(batch);
    aside = aside.plus(Volume.of(batch));
    block.append(batch, RowSelection.range(0, batch.size()));
    if (block.bytes() >= BLOCK_BYTES) {
      endBlock();
    }
  }

  private void endBlock() {
    if (block.size() > 0) {
      keep.accept(ArrowRows.encode(definition.schema().columns(), block), blocks++);
      block.clear();
    }
  }

  /** Call it before the writer's own. */
  public SetAside finish() {
    if (tasks >= JOINED_SEGMENTS && seen.segments(definition) <= 0.5 && isLarge()) {
      startSettingAside();
    }
    endBlock();
    return new SetAside(aside, blocks, digest.value());
  }
}
