package io.colstore.spark.read.metadata;

import io.colstore.store.format.log.DeltaState;
import io.colstore.store.format.log.LiveSegment;
import io.colstore.store.format.log.Snapshot;
import io.colstore.store.format.segment.SegmentInfo;
import io.colstore.store.maintenance.merge.SortedRuns;
import io.colstore.store.table.Table;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.InternalRow;

/** The metadata table {@code segments}: a row for each segment, and one for a delta with rows. */
final class SegmentRows {
  static final String COLUMNS =
      "id BIGINT, kind STRING, run INT, rows BIGINT, deleted_rows BIGINT, bytes BIGINT";

  private SegmentRows() {}

  static Stream<InternalRow> of(Table table) {
    Snapshot latest = table.latest();
    List<List<LiveSegment>> runs =
        new SortedRuns(latest.segments(), latest.definition().sortKey()).all();
    Stream<InternalRow> main =
        IntStream.range(0, runs.size())
            .boxed()
            .flatMap(run -> runs.get(run).stream().map(segment -> row(segment, run)));
    return latest.delta().rows() == 0 ? main : Stream.concat(main, Stream.of(row(latest.delta())));
  }

  private static InternalRow row(LiveSegment segment, int run) {
    SegmentInfo info = segment.info();
    long rows = info.rows();
    return DriverRows.row(info.id(), "main", run, rows, rows - segment.liveRows(), info.bytes());
  }

  private static InternalRow row(DeltaState delta) {
    long rows = delta.rows();
    return DriverRows.row(
        DeltaState.ID, "delta", null, rows, rows - delta.liveRows(), delta.bytes());
  }
}
