package io.colstore.engine.optimizer;

import io.colstore.engine.expression.Expression;
import io.colstore.engine.logical.Measure;
import io.colstore.engine.logical.Relation;
import io.colstore.engine.physical.Step;
import io.colstore.store.data.type.Field;
import io.colstore.store.data.type.Type;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;

/** Turns a relation into nodes over slots. */
final class Binder {
  private final Slots slots;
  private final CommonSubplans common;
  private final Map<Relation, JoinGraph> reused = new HashMap<>();

  Binder(Slots slots, Relation root) {
    this.slots = slots;
    common = new CommonSubplans(root);
  }

  /** Binds a relation; {@code onTop} says that only filters and projections are above it. */
  JoinGraph bind(Relation relation, boolean onTop) {
    if (!common.contains(relation)) {
      return bindOnce(relation, onTop);
    }
    JoinGraph first = reused.get(relation);
    if (first == null) {
      first = bindOnce(relation, false);
      reused.put(relation, first);
    }
    PlanNode node = first.close();
    List<Integer> own = first.columns.stream().map(this::copy).toList();
    PlanNode.Op op = new PlanNode.Reuse(first.columns, own);
    return new JoinGraph(
        slots, new PlanNode(op, List.of(node), Slots.of(own), node.rows(), node.most()), own);
  }

  private int copy(int slot) {
    return slots.like(slot, () -> slots.domain(slot));
  }

  private JoinGraph bindOnce(Relation relation, boolean onTop) {
    return switch (relation) {
      case Relation.Scan scan -> scan(scan);
      case Relation.Filter filter -> {
        JoinGraph graph = bind(filter.input(), onTop);
        graph.filter(filter.condition());
        yield graph;
      }
      case Relation.Project project -> {
        JoinGraph graph = bind(project.input(), onTop);
        graph.columns = project.columns().stream().map(graph::define).toList();
        yield graph;
      }
      case Relation.Expand expand -> expand(expand);
      case Relation.Join join -> join(join);
      case Relation.Aggregate all when DistinctAggregateRewriter.needsRewrite(all) ->
          bind(DistinctAggregateRewriter.rewrite(all), false);
      case Relation.Aggregate all -> group(all.input(), all.keys(), all.measures(), false);
      case Relation.PartialAggregate part ->
          group(part.input(), part.keys(), part.measures(), true);
      case Relation.Sort sort -> sort(sort, onTop);
    };
  }

  private JoinGraph scan(Relation.Scan scan) {
    ScanEstimator estimator = new ScanEstimator(scan);
    Map<Integer, Field> columns = new LinkedHashMap<>();
    int table = slots.next();
    for (Field field : scan.columns()) {
      List<Field> path =
          estimator.schema.contains(field.id()) ? estimator.schema.path(field.id()) : null;
      if (path == null
          || !field.isLeaf()
          || (path.size() > 1 && path.getFirst().initial() != null)) {
        throw new PlanDeclinedException(
            "The column " + field.name() + " is not a plain stored one.");
      }
      int slot =
          slots.scanned(
              field,
              () -> new Slots.Domain(table, estimator.rows, estimator.distinct(field.id())),
              () -> estimator.width(field));
      columns.put(slot, field);
    }
    PlanNode.Op op = new PlanNode.Scan(estimator, columns);
    PlanNode node =
        new PlanNode(
            op, List.of(), Slots.of(columns.keySet()), estimator.matches(), estimator.rows);
    return new JoinGraph(slots, node, List.copyOf(columns.keySet()));
  }

  private JoinGraph expand(Relation.Expand expand) {
    JoinGraph graph = bind(expand.input(), false);
    graph.close();
    List<List<Integer>> sources =
        expand.projections().stream()
            .map(columns -> columns.stream().map(graph::define).toList())
            .toList();
    PlanNode input = graph.close();
    int copies = sources.size();
    int table = slots.next();
    List<Integer> outputs = new ArrayList<>();
    for (int i = 0; i < sources.getFirst().size(); i++) {
      int column = i;
      List<Integer> all = sources.stream().map(each -> each.get(column)).distinct().toList();
      int source =
          all.stream().filter(slot -> !slots.isConstant(slot)).findFirst().orElse(all.getFirst());
      outputs.add(
          slots.like(
              source,
              () ->
                  new Slots.Domain(
                      table,
                      input.most() * copies,
                      all.stream().mapToDouble(slot -> slots.domain(slot).distinct()).sum())));
    }
    PlanNode.Op op = new PlanNode.Expand(new Step.Expand(sources, outputs));
    return new JoinGraph(
        slots,
        new PlanNode(
            op, List.of(input), Slots.of(outputs), input.rows() * copies, input.most() * copies),
        outputs);
  }

  private JoinGraph join(Relation.Join join) {
    JoinGraph left = bind(join.left(), false);
    JoinGraph right = bind(join.right(), false);
    List<Step.Key> keys = new ArrayList<>();
    for (Relation.Join.Key key : join.keys()) {
      keys.add(
          new Step.Key(
              left.define(ExpressionRewrites.uncast(key.left())),
              right.define(ExpressionRewrites.uncast(key.right())),
              key.nullSafe()));
    }
    Expression condition = join.residual();
    if (join.kind() == Relation.Join.Kind.INNER) {
      left.join(right, keys);
      if (condition != null) {
        left.filter(condition);
      }
      return left;
    }
    List<Integer> both = Stream.concat(left.columns.stream(), right.columns.stream()).toList();
    Expression residual = condition == null ? null : slots.hoist(condition.remap(both::get));
    List<Integer> columns =
        new ArrayList<>(join.kind() == Relation.Join.Kind.LEFT_OUTER ? both : left.columns);
    int mark = -1;
    if (join.kind() == Relation.Join.Kind.EXISTENCE) {
      mark = slots.provided("exists", Type.Primitive.BOOLEAN, () -> new Slots.Domain(-1, 2, 2));
      columns.add(mark);
    }
    PlanNode node =
        left.close()
            .join(right.close(), new PlanNode.Join(join.kind(), keys, residual, mark), slots);
    JoinGraph.checkKeys(node);
    return new JoinGraph(slots, node, columns);
  }

  private JoinGraph group(
      Relation relation, List<Expression> by, List<Measure> measures, boolean partial) {
    JoinGraph graph = bind(relation, false);
    List<Integer> keys = by.stream().map(graph::define).toList();
    List<Measure> bound =
        measures.stream()
            .map(
                each ->
                    new Measure(
                        each.kind(),
                        each.argument() == null ? null : graph.bind(each.argument()),
                        false,
                        each.filter() == null ? null : graph.bind(each.filter()),
                        each.ansi()))
            .toList();
    PlanNode input = graph.close();
    double distinct = slots.distinct(keys);
    double rows = keys.isEmpty() ? 1 : Math.min(input.rows(), distinct);
    double most = keys.isEmpty() ? 1 : Math.min(input.most(), distinct * 2);
    List<Integer> outputs = new ArrayList<>(keys.stream().map(this::copy).toList());
    Slots.Domain domain = new Slots.Domain(slots.next(), most, Math.max(1, rows));
    for (Measure measure : bound) {
      Expression argument = measure.argument();
      String name =
          measure.kind().name().toLowerCase(Locale.ROOT)
              + (argument == null ? "(*)" : "(" + argument.text(slots::name) + ")");
      for (Type type : partial ? measure.buffers() : List.of(measure.type())) {
        outputs.add(slots.provided(name, type, () -> domain));
      }
    }
    PlanNode.Op op = new PlanNode.Aggregate(keys, bound, outputs, partial);
    return new JoinGraph(
        slots, new PlanNode(op, List.of(input), Slots.of(outputs), rows, most), outputs);
  }

  private JoinGraph sort(Relation.Sort sort, boolean onTop) {
    JoinGraph graph = bind(sort.input(), onTop && sort.order().isEmpty());
    if (!onTop && sort.limit() == Relation.Sort.NO_LIMIT) {
      return graph;
    }
    List<Step.Order> order =
        sort.order().stream()
            .map(by -> new Step.Order(graph.define(by.key()), by.descending(), by.nullsFirst()))
            .toList();
    PlanNode input = graph.close();
    double limit = (double) sort.limit();
    PlanNode node =
        new PlanNode(
            new PlanNode.Sort(order, sort.limit(), !onTop),
            List.of(input),
            input.slots(),
            Math.min(limit, input.rows()),
            Math.min(limit, input.most()));
    return new JoinGraph(slots, node, graph.columns);
  }
}
