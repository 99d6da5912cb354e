package io.colstore.engine.optimizer;

import io.colstore.engine.expression.Expression;
import io.colstore.engine.logical.Measure;
import io.colstore.engine.logical.Relation;
import io.colstore.engine.logical.WindowFunction;
import io.colstore.engine.physical.Step;
import io.colstore.store.data.type.Field;
import io.colstore.store.data.type.Type;
import io.colstore.store.read.scan.RowIds;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Turns a relation into nodes over slots. */
final class Binder {
  /** The guess at how many elements an array has. */
  private static final double ELEMENTS = 4;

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
      case Relation.Input input -> given(input);
      case Relation.Union union -> union(union);
      case Relation.Unnest unnest -> unnest(unnest);
      case Relation.Window window -> window(window);
      case Relation.Join join when join.kind() == Relation.Join.Kind.FULL_OUTER ->
          bindOnce(FullJoinRewriter.rewrite(join), false);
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
      if (RowIds.contains(field)) {
        var domain = new Slots.Domain(table, estimator.rows, Math.max(1, estimator.rows));
        columns.put(slots.provided(field.name(), field.type(), () -> domain), field);
        continue;
      }
      List<Field> path =
          estimator.schema.contains(field.id()) ? estimator.schema.path(field.id()) : null;
      if (path == null || (path.size() > 1 && path.getFirst().initial() != null)) {
        throw new PlanDeclinedException(
            "The column " + field.name() + " is not a plain stored one.");
      }
      int slot =
          slots.scanned(
              field,
              () -> new Slots.Domain(table, estimator.rows, estimator.distinctMatching(field.id())),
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
    List<Integer> outputs = alternatives(sources, input.most() * copies);
    PlanNode.Op op = new PlanNode.Expand(new Step.Expand(sources, outputs));
    return new JoinGraph(
        slots,
        new PlanNode(
            op, List.of(input), Slots.of(outputs), input.rows() * copies, input.most() * copies),
        outputs);
  }

  /** For each column of so many rows, a slot that has the values of any of its sources. */
  private List<Integer> alternatives(List<List<Integer>> sources, double rows) {
    int table = slots.next();
    List<Integer> outputs = new ArrayList<>();
    for (int i = 0; i < sources.getFirst().size(); i++) {
      int column = i;
      List<Integer> all = sources.stream().map(each -> each.get(column)).distinct().toList();
      List<Integer> varying = all.stream().filter(slot -> !slots.isConstant(slot)).toList();
      // Sources are taken to draw on the same values.
      Supplier<Slots.Domain> domain =
          () ->
              new Slots.Domain(
                  table,
                  rows,
                  varying.stream()
                          .mapToDouble(slot -> slots.domain(slot).distinct())
                          .max()
                          .orElse(0)
                      + (all.size() - varying.size()));
      outputs.add(slots.like(varying.isEmpty() ? all.getFirst() : varying.getFirst(), domain));
    }
    return outputs;
  }

  private JoinGraph given(Relation.Input input) {
    Slots.Domain domain = new Slots.Domain(slots.next(), input.rows(), input.rows());
    List<Integer> own =
        input.columns().stream()
            .map(field -> slots.provided(field.name(), field.type(), () -> domain))
            .toList();
    PlanNode.Op op = new PlanNode.Given(input, own);
    return new JoinGraph(
        slots, new PlanNode(op, List.of(), Slots.of(own), input.rows(), input.rows()), own);
  }

  private JoinGraph union(Relation.Union union) {
    List<JoinGraph> graphs = union.inputs().stream().map(input -> bind(input, false)).toList();
    List<PlanNode> inputs = graphs.stream().map(JoinGraph::close).toList();
    List<List<Integer>> sources = graphs.stream().map(graph -> graph.columns).toList();
    double rows = inputs.stream().mapToDouble(PlanNode::rows).sum();
    double most = inputs.stream().mapToDouble(PlanNode::most).sum();
    List<Integer> outputs = alternatives(sources, most);
    PlanNode.Op op = new PlanNode.Union(sources, outputs);
    return new JoinGraph(slots, new PlanNode(op, inputs, Slots.of(outputs), rows, most), outputs);
  }

  private JoinGraph unnest(Relation.Unnest unnest) {
    JoinGraph graph = bind(unnest.input(), false);
    int items = graph.define(unnest.items());
    PlanNode input = graph.close();
    double rows = input.most() * ELEMENTS;
    int table = slots.next();
    int position =
        slots.provided(
            "position", Type.Primitive.INT, () -> new Slots.Domain(table, rows, ELEMENTS));
    int element =
        slots.provided(
            "element",
            unnest.types().getLast(),
            () -> new Slots.Domain(table, rows, Math.sqrt(rows)));
    PlanNode.Op op = new PlanNode.Unnest(new Step.Unnest(items, unnest.outer(), position, element));
    return adding(graph, input, op, List.of(position, element), ELEMENTS);
  }

  private JoinGraph window(Relation.Window window) {
    JoinGraph graph = bind(window.input(), false);
    List<Integer> keys = window.keys().stream().map(graph::define).toList();
    List<Step.Order> order = order(window.order(), graph);
    List<WindowFunction> functions =
        window.functions().stream().map(function -> function.map(graph::column)).toList();
    List<Integer> operands = window.operands().stream().map(graph::define).toList();
    PlanNode input = graph.close();
    Slots.Domain domain = new Slots.Domain(slots.next(), input.most(), Math.max(1, input.rows()));
    List<Integer> outputs =
        functions.stream()
            .map(
                function ->
                    slots.provided(PlanPrinter.name(function), function.type(), () -> domain))
            .toList();
    return adding(
        graph,
        input,
        new PlanNode.Window(keys, order, functions, window.code(), operands, outputs),
        outputs,
        1);
  }

  private JoinGraph adding(
      JoinGraph graph, PlanNode input, PlanNode.Op op, List<Integer> more, double factor) {
    return new JoinGraph(
        slots,
        input.adding(op, more, factor),
        Stream.concat(graph.columns.stream(), more.stream()).toList());
  }

  private static List<Step.Order> order(List<Relation.Sort.Order> keys, JoinGraph graph) {
    return keys.stream()
        .map(by -> new Step.Order(graph.define(by.key()), by.descending(), by.nullsFirst()))
        .toList();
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
    return new JoinGraph(slots, node, columns);
  }

  private JoinGraph group(
      Relation relation, List<Expression> by, List<Measure> measures, boolean partial) {
    JoinGraph graph = bind(relation, false);
    List<Integer> keys = by.stream().map(graph::define).toList();
    List<Measure> bound =
        measures.stream()
            .map(measure -> measure.with(measure.arguments(), false, measure.filter()))
            .map(measure -> measure.map(measure.filter() == null ? graph::bindAlways : graph::bind))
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
          measure.name() + (argument == null ? "(*)" : "(" + argument.text(slots::name) + ")");
      for (Type type : partial ? measure.buffers() : List.of(measure.type())) {
        outputs.add(slots.provided(name, type, () -> domain));
      }
    }
    EarlyAggregation.Result early = new EarlyAggregation(slots, bound).below(input, keys);
    PlanNode.Op op = new PlanNode.Aggregate(keys, bound, early.buffers(), outputs, partial);
    return new JoinGraph(
        slots, new PlanNode(op, List.of(early.node()), Slots.of(outputs), rows, most), outputs);
  }

  private JoinGraph sort(Relation.Sort sort, boolean onTop) {
    JoinGraph graph = bind(sort.input(), onTop && sort.order().isEmpty());
    if (!onTop && sort.limit() == Relation.Sort.NO_LIMIT) {
      return graph;
    }
    List<Step.Order> order = order(sort.order(), graph);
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
