package io.colstore.engine.expression;

import io.colstore.store.data.vector.BytesVector;

/**
 * Functions of strings. A character is as long as its first byte says, whatever follows, and a byte
 * that cannot start one counts as a character. One that the end of the string cuts short stays
 * short.
 */
public enum StringFunction implements ScalarFunction {
  /** In characters. */
  LENGTH,
  /** In bytes. */
  OCTET_LENGTH,
  /** Of a string, a position from 1 or back from -1, and a count of characters. */
  SUBSTRING,
  /** Of one or more operands. */
  CONCAT,
  STARTS_WITH,
  ENDS_WITH,
  CONTAINS;

  @Override
  public Kernel kernel(Call call) {
    return switch (this) {
      case LENGTH, OCTET_LENGTH -> this::length;
      case SUBSTRING -> StringFunction::substring;
      case CONCAT -> StringFunction::concat;
      case STARTS_WITH, ENDS_WITH, CONTAINS -> this::search;
    };
  }

  @Override
  public int next(EvaluationNode node, int previous, int row) {
    return this == CONCAT ? node.after(previous) : ScalarFunction.super.next(node, previous, row);
  }

  private void length(EvaluationNode node) {
    BytesVector in = node.operand(0).bytes();
    long[] out = node.newStrictLongs();
    for (int row = 0; row < node.rows(); row++) {
      if (!in.isNull(row)) {
        int start = in.start(row);
        int bytes = in.length(row);
        out[row] = this == LENGTH ? characters(in.data(), start, start + bytes) : bytes;
      }
    }
  }

  private static void substring(EvaluationNode node) {
    BytesVector in = node.operand(0).bytes();
    long[] positions = node.operand(1).longs();
    long[] counts = node.operand(2).longs();
    byte[] data = in.data();
    BytesVector out = node.newBytes();
    out.share(data);
    out.extend(node.rows());
    node.inheritNulls();
    for (int row = 0; row < node.rows(); row++) {
      int from = 0;
      int to = 0;
      if (!out.isNull(row)) {
        int start = in.start(row);
        int end = start + in.length(row);
        long position = positions[row];
        long first =
            position < 0 ? characters(data, start, end) + position : Math.max(position - 1, 0);
        from = skip(data, start, end, first);
        to = skip(data, from, end, counts[row] + Math.min(first, 0));
      }
      out.starts()[row] = from;
      out.lengths()[row] = to - from;
    }
  }

  private static int characters(byte[] data, int start, int end) {
    int count = 0;
    for (int at = start; at < end; at += width(data[at])) {
      count++;
    }
    return count;
  }

  private static int skip(byte[] data, int start, int end, long characters) {
    int at = start;
    for (long left = characters; left > 0 && at < end; left--) {
      at += width(data[at]);
    }
    return Math.min(at, end);
  }

  private static int width(byte first) {
    int value = first & 0xFF;
    if (value < 0xC2 || value > 0xF4) {
      return 1;
    }
    return value < 0xE0 ? 2 : value < 0xF0 ? 3 : 4;
  }

  private static void concat(EvaluationNode node) {
    BytesVector out = node.newBytes();
    out.extend(node.rows());
    node.inheritNulls();
    for (int row = 0; row < node.rows(); row++) {
      out.starts()[row] = out.reserve(0);
      out.lengths()[row] = 0;
      for (int i = 0; i < node.arity() && !out.isNull(row); i++) {
        BytesVector part = node.operand(i).bytes();
        int length = part.length(row);
        int at = out.reserve(length);
        System.arraycopy(part.data(), part.start(row), out.data(), at, length);
        out.use(length);
        out.lengths()[row] += length;
      }
    }
  }

  private void search(EvaluationNode node) {
    BytesVector in = node.operand(0).bytes();
    BytesVector parts = node.operand(1).bytes();
    long[] out = node.newStrictLongs();
    for (int row = 0; row < node.rows(); row++) {
      out[row] = !node.isNull(row) && has(in, parts, row) ? 1 : 0;
    }
  }

  private boolean has(BytesVector in, BytesVector parts, int row) {
    int start = in.start(row);
    int end = start + in.length(row);
    int length = parts.length(row);
    if (this == CONTAINS) {
      return ByteSearch.find(in.data(), start, end, parts.data(), parts.start(row), length) >= 0;
    }
    int at = this == STARTS_WITH ? start : end - length;
    return length <= end - start
        && ByteSearch.isAt(in.data(), at, parts.data(), parts.start(row), length);
  }
}
