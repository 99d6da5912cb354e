package io.colstore.engine.operator;

import io.colstore.engine.batch.Batch;
import io.colstore.engine.batch.PageStore;
import io.colstore.engine.physical.Partitioning;
import io.colstore.engine.physical.Stage;
import io.colstore.engine.physical.Task;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;

/** Runs one thread's share of a stage to its end, into pages. */
final class StageOutput {
  private StageOutput() {}

  /** The pages of each partition, and then those of each column up to the last of some keys. */
  static List<PageList> collect(
      int stage,
      OperatorContext context,
      Pipeline.Morsels morsels,
      Set<Integer> keys,
      PageStore store) {
    try (Pipeline pipeline = new Pipeline(stage, context, morsels)) {
      Stage own = context.program().stages().get(stage);
      List<ResultCollector> collectors = new ArrayList<>();
      collectors.add(
          new ResultCollector(
              context.types(own.outputs()), own.outputs(), router(own, context), store));
      for (int column = 0; !keys.isEmpty() && column <= Collections.max(keys); column++) {
        List<Integer> slot = List.of(own.outputs().get(column));
        collectors.add(new ResultCollector(context.types(slot), slot, Router.NONE, store));
      }
      for (Batch batch = pipeline.next(); batch != null; batch = pipeline.next()) {
        collectors.getFirst().add(batch);
        for (int column : keys) {
          collectors.get(1 + column).add(batch);
        }
      }
      return collectors.stream().flatMap(each -> each.finish().stream()).toList();
    }
  }

  private static Router router(Stage stage, OperatorContext context) {
    return switch (stage.partitioning()) {
      case Partitioning.ByHash hash -> Router.byHash(hash.by(), hash.count(), 0);
      case Partitioning.ByPages _ -> Router.NONE;
      case Partitioning.ByRange ranges -> {
        int source = stage.needs().getFirst();
        try (PageStore store = context.newStore()) {
          // Where the rows are far away, those with one hash stand for all.
          PageList sampled =
              context.isFetched(source)
                  ? Parcel.receive(
                          source,
                          Task.Fetch.of(0, 1),
                          context.program().types(source),
                          context.worker(),
                          store)
                      .getFirst()
                  : context.results().apply(source).all();
          yield new RangeRouter(
              ranges.order(),
              ranges.count(),
              false,
              sampled,
              stage.outputs(),
              context.program().slots());
        }
      }
    };
  }
}
