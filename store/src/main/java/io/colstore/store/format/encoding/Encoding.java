package io.colstore.store.format.encoding;

import io.colstore.store.io.FileKind;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Every encoding. The ids are a stored format. The weight multiplies an estimated size, so that an
 * encoding that is slower to read or test is chosen only where it saves clearly. Those that are
 * cheap to analyze come first, which lets the later ones give up early.
 */
@SuppressWarnings("ImmutableEnumChecker") // The functions are static methods.
enum Encoding {
  CONSTANT(0, 0, ConstantEncoding::analyze, ConstantEncoding::open),
  PLAIN_LONGS(1, 0.9, PlainLongsEncoding::analyze, PlainLongsEncoding::open),
  PLAIN_BYTES(2, 1, PlainBytesEncoding::analyze, PlainBytesEncoding::open),
  FRAME_OF_REFERENCE(3, 1, FrameOfReferenceEncoding::analyze, FrameOfReferenceEncoding::open),
  DICTIONARY(4, 1.1, DictionaryEncoding::analyze, DictionaryEncoding::open),
  DELTA(5, 1.35, DeltaEncoding::analyze, DeltaEncoding::open),
  RUN_LENGTH(6, 1.5, RunLengthEncoding::analyze, RunLengthEncoding::open),
  SCALED(7, 1.15, ScaledEncoding::analyze, ScaledEncoding::open),
  NARROW_DECIMAL(8, 1.15, NarrowDecimalEncoding::analyze, NarrowDecimalEncoding::open),
  SYMBOL_TABLE(9, 1.25, SymbolTableEncoding::analyze, SymbolTableEncoding::open);

  /** Plans how to store a column. */
  interface Analyzer {
    /** Null if the encoding cannot hold the column, or is unlikely to stay below the limit. */
    @Nullable EncodingPlan analyze(ColumnProfile column, double limitBytes);
  }

  final int id;
  private final double weight;
  private final Analyzer analyzer;
  private final Function<EncodedSource, StoredValues> opener;

  Encoding(int id, double weight, Analyzer analyzer, Function<EncodedSource, StoredValues> opener) {
    this.id = id;
    this.weight = weight;
    this.analyzer = analyzer;
    this.opener = opener;
  }

  /** The cheapest of the plans that the column allows. */
  static EncodingPlan choose(ColumnProfile column) {
    EncodingPlan best = null;
    double least = Double.POSITIVE_INFINITY;
    for (Encoding encoding : column.allowed()) {
      EncodingPlan plan = least == 0 ? null : encoding.plan(column, least / encoding.weight);
      if (plan != null && plan.bytes() * encoding.weight < least) {
        best = plan;
        least = plan.bytes() * encoding.weight;
      }
    }
    return Objects.requireNonNull(best, "The plain encodings hold anything.");
  }

  /** A plan that writes this encoding's id and then its bytes. */
  @Nullable EncodingPlan plan(ColumnProfile column, double limitBytes) {
    EncodingPlan body = analyzer.analyze(column, limitBytes);
    return body == null
        ? null
        : new EncodingPlan(1 + body.bytes(), out -> body.write(out.writeByte(id)));
  }

  static StoredValues open(EncodedSource source) {
    int id = source.in().readByte();
    for (Encoding encoding : values()) {
      if (encoding.id == id) {
        return encoding.opener.apply(source);
      }
    }
    throw FileKind.needsLaterRelease(source.in().file(), "encoding " + id);
  }
}
