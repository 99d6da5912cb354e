package io.colstore.spark.read.execution;

import io.colstore.engine.operator.Parcel;
import java.util.Arrays;
import java.util.stream.LongStream;
import org.apache.spark.util.AccumulatorV2;

/** Adds up how many rows the tasks of an exchange send to each partition. */
final class PartitionRows extends AccumulatorV2<Parcel, long[]> {
  private static final long serialVersionUID = 1;

  private final long[] rows;

  PartitionRows(int partitions) {
    rows = new long[partitions];
  }

  @Override
  public boolean isZero() {
    return LongStream.of(rows).allMatch(count -> count == 0);
  }

  @Override
  public PartitionRows copy() {
    PartitionRows copy = new PartitionRows(rows.length);
    copy.merge(this);
    return copy;
  }

  @Override
  public void reset() {
    Arrays.fill(rows, 0);
  }

  @Override
  public void add(Parcel parcel) {
    rows[parcel.partition()] += parcel.rows();
  }

  @Override
  public void merge(AccumulatorV2<Parcel, long[]> other) {
    long[] more = other.value();
    Arrays.setAll(rows, partition -> rows[partition] + more[partition]);
  }

  @Override
  public long[] value() {
    return rows.clone();
  }
}
