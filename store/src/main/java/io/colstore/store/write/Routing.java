package io.colstore.store.write;

import io.colstore.store.data.arrow.ArrowRows;
import io.colstore.store.data.type.Field;
import io.colstore.store.data.vector.LongVector;
import io.colstore.store.data.vector.RowSelection;
import io.colstore.store.data.vector.StructVector;
import io.colstore.store.format.column.RowSorter;
import io.colstore.store.format.index.BinarySearch;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.stream.Stream;

/** Divides a batch among the partitions of a shuffle. */
public final class Routing {
  private Routing() {}

  /** The rows of each partition that gets any, in their order, as Arrow IPC. */
  public static Stream<Cluster.Piece> split(
      List<Field> columns, StructVector batch, IntUnaryOperator partitionOfRow) {
    LongVector partitions = new LongVector();
    for (int row = 0; row < batch.size(); row++) {
      partitions.append(partitionOfRow.applyAsInt(row));
    }
    RowSelection order = RowSorter.sort(batch.size(), List.of(partitions), column -> column);
    List<Cluster.Piece> pieces = new ArrayList<>();
    for (int from = 0; from < batch.size(); ) {
      long partition = partitions.getLong(order.get(from));
      int to =
          BinarySearch.first(
              from, batch.size(), at -> partitions.getLong(order.get(at)) > partition);
      StructVector rows = new StructVector(columns);
      rows.append(batch, order.slice(from, to - from));
      pieces.add(new Cluster.Piece((int) partition, ArrowRows.encode(columns, rows)));
      from = to;
    }
    return pieces.stream();
  }

  /** The rows of pieces that have arrived. */
  public static Stream<StructVector> decode(Stream<byte[]> pieces) {
    return pieces.map(piece -> ArrowRows.read(piece).rows());
  }
}
