package io.colstore.store.guarantee;

import io.colstore.store.data.type.TypeFormat;
import io.colstore.store.error.ColstoreException;
import io.colstore.store.io.ByteReader;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.zip.CRC32C;

/** Makes the checksums of a changed file right again, so that its parsers are reached. */
final class Checksums {
  private Checksums() {}

  static void recompute(String name, byte[] bytes) {
    ByteBuffer file = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    int last = bytes.length - Integer.BYTES;
    if (last < Integer.BYTES) {
      return;
    }
    if (!name.endsWith(".seg")) {
      file.putInt(last, of(bytes, 0, last));
      return;
    }
    int end = last - Integer.BYTES;
    int length = file.getInt(end);
    if (length > 0 && length <= end) {
      recomputeSections(bytes, file, end - length, end);
      file.putInt(last, of(bytes, end - length, length));
    }
  }

  private static void recomputeSections(byte[] bytes, ByteBuffer file, int footer, int end) {
    ByteReader in = new ByteReader(Arrays.copyOfRange(bytes, footer, end), "a footer");
    try {
      in.readList(ByteReader::readString);
      in.readUnsigned();
      in.readList(TypeFormat::readField);
      in.readList(ByteReader::readUnsigned);
      for (int sections = in.readCount(); sections > 0; sections--) {
        IntStream.range(0, 3).forEach(_ -> in.readUnsigned());
        int offset = in.readCount(footer);
        int length = in.readCount(footer - offset);
        in.readInt();
        file.putInt(end - (int) in.remaining() - Integer.BYTES, of(bytes, offset, length));
      }
    } catch (ColstoreException e) {
      // The reader under test will not get past this place either.
    }
  }

  private static int of(byte[] bytes, int from, int length) {
    CRC32C crc = new CRC32C();
    crc.update(bytes, from, length);
    return (int) crc.getValue();
  }
}
