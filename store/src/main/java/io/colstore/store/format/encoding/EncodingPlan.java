package io.colstore.store.format.encoding;

import io.colstore.store.io.ByteWriter;
import java.util.function.Consumer;

/**
 * A way to store a column, not yet carried out.
 *
 * @param bytes about how many it will write
 */
record EncodingPlan(double bytes, Consumer<ByteWriter> writer) {
  void write(ByteWriter out) {
    writer.accept(out);
  }
}
