package io.colstore.engine.batch;

import java.lang.ref.SoftReference;
import java.util.ArrayDeque;
import java.util.Deque;

/**
 * The arrays that pages lie in, kept from one query to the next. A new one would have to be cleared
 * and then moved by the garbage collector, which takes longer than filling it.
 */
final class BlockPool {
  /** With its header, it fills a power of two. */
  static final int BLOCK_BYTES = (1 << 18) - 64;

  private static final long MAX_BLOCKS = Runtime.getRuntime().maxMemory() / 8 / BLOCK_BYTES;

  /** Guarded by the class. The garbage collector may take them. */
  private static final Deque<SoftReference<byte[]>> FREE = new ArrayDeque<>();

  private BlockPool() {}

  /** A block with arbitrary contents. */
  static byte[] take() {
    synchronized (BlockPool.class) {
      while (!FREE.isEmpty()) {
        byte[] block = FREE.pop().get();
        if (block != null) {
          return block;
        }
      }
    }
    return new byte[BLOCK_BYTES];
  }

  /** Takes back an array that nothing reads any more. */
  static synchronized void give(byte[] block) {
    if (block.length == BLOCK_BYTES && FREE.size() < MAX_BLOCKS) {
      FREE.push(new SoftReference<>(block));
    }
  }
}
