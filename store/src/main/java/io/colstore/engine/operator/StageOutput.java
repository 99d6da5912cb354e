package io.colstore.engine.operator;

import io.colstore.engine.batch.Batch;
import io.colstore.engine.batch.PageStore;
import io.colstore.engine.physical.Partitioning;
import io.colstore.engine.physical.Stage;
import java.util.List;

/** Runs one thread's share of a stage to its end, into pages. */
final class StageOutput {
  private StageOutput() {}

  /** The pages of each partition. */
  static List<PageList> collect(
      int stage, OperatorContext context, Pipeline.Morsels morsels, PageStore store) {
    try (Pipeline pipeline = new Pipeline(stage, context, morsels)) {
      Stage own = context.program().stages().get(stage);
      var pages =
          new ResultCollector(
              context.program().types(stage), own.outputs(), router(own, context, store), store);
      for (Batch batch = pipeline.next(); batch != null; batch = pipeline.next()) {
        pages.add(batch);
      }
      return pages.finish();
    }
  }

  private static Router router(Stage stage, OperatorContext context, PageStore store) {
    return switch (stage.partitioning()) {
      case Partitioning.ByHash hash -> Router.byHash(hash.by(), hash.count(), 0);
      case Partitioning.ByPages _ -> Router.NONE;
      case Partitioning.ByRange ranges -> {
        int source = stage.needs().getFirst();
        // Where the rows are far away, those with one hash stand for all.
        PageList sampled =
            context.isFetched(source)
                ? context.partition(source, 0, store)
                : context.results().apply(source).all();
        yield new RangeRouter(
            ranges.order(),
            ranges.count(),
            false,
            sampled,
            stage.outputs(),
            context.program().slots());
      }
    };
  }
}
