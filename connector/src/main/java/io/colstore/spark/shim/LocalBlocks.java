package io.colstore.spark.shim;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.util.stream.IntStream;
import org.apache.spark.SparkEnv;
import org.apache.spark.TaskContext;
import org.apache.spark.io.CompressionCodec;
import org.apache.spark.storage.BlockId;
import org.apache.spark.storage.RDDBlockId;
import org.apache.spark.storage.StorageLevel;
import scala.reflect.ClassTag;

/**
 * Blocks of bytes that one task attempt keeps on its executor's disk, and that any task can read.
 * Spark takes them for cached partitions of an RDD: it encrypts them if asked to, keeps or moves
 * them when executors leave, and removes them when that RDD is unpersisted.
 *
 * @param executor the attempt's, as the preferred location of a task
 */
public record LocalBlocks(int rdd, long attempt, String executor) implements Serializable {
  private static final int BLOCK_BITS = 12;

  /** Those of the running task. */
  public static LocalBlocks ofThisTask(int rdd) {
    return new LocalBlocks(
        rdd,
        TaskContext.get().taskAttemptId(),
        ClusterInternals.location(SparkEnv.get().blockManager().blockManagerId()));
  }

  /** Spark numbers a block with an int, so two may clash. Each starts with its true name. */
  private BlockId id(int block) {
    return new RDDBlockId(rdd, (int) ((attempt << BLOCK_BITS) + block) & Integer.MAX_VALUE);
  }

  public void put(byte[] content, int block) {
    ByteArrayOutputStream stored = new ByteArrayOutputStream();
    try (var out = new DataOutputStream(codec().compressedOutputStream(stored))) {
      out.writeLong(attempt);
      out.writeInt(block);
      out.writeInt(content.length);
      out.write(content);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    SparkEnv.get()
        .blockManager()
        .putSingle(
            id(block),
            stored.toByteArray(),
            StorageLevel.DISK_ONLY(),
            true,
            ClassTag.apply(byte[].class));
  }

  /** Whether the driver knows of a place for each of the first so many blocks. */
  public boolean exist(int blocks) {
    BlockId[] ids = IntStream.range(0, blocks).mapToObj(this::id).toArray(BlockId[]::new);
    return !SparkEnv.get()
        .blockManager()
        .master()
        .getLocations(ids)
        .exists(places -> places.isEmpty());
  }

  public byte[] get(int block) {
    var found = SparkEnv.get().blockManager().get(id(block), ClassTag.<byte[]>apply(byte[].class));
    try {
      if (found.isDefined()) {
        // Spark lets go of the block once it has been read to its end.
        byte[] stored = (byte[]) found.get().data().toList().head();
        try (var in =
            new DataInputStream(codec().compressedInputStream(new ByteArrayInputStream(stored)))) {
          if (in.readLong() == attempt && in.readInt() == block) {
            byte[] content = new byte[in.readInt()];
            in.readFully(content);
            return content;
          }
        }
      }
      throw new IOException("Rows that were set aside on " + executor + " are gone.");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static CompressionCodec codec() {
    return CompressionCodec.createCodec(SparkEnv.get().conf());
  }
}
