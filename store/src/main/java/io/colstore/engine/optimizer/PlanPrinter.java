package io.colstore.engine.optimizer;

import static java.util.Objects.requireNonNull;

import io.colstore.engine.logical.Relation;
import io.colstore.engine.logical.WindowFunction;
import io.colstore.engine.physical.Stage;
import io.colstore.engine.physical.StageInput;
import io.colstore.engine.physical.StageProgram;
import io.colstore.engine.physical.Step;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A program as text. */
final class PlanPrinter {
  private final Slots slots;

  private PlanPrinter(Slots slots) {
    this.slots = slots;
  }

  static List<String> of(StageProgram program, Slots slots, List<StageBuilder> builders) {
    PlanPrinter words = new PlanPrinter(slots);
    List<String> lines = new ArrayList<>();
    for (int i = 0; i < builders.size(); i++) {
      Stage stage = program.stages().get(i);
      List<String> parts = new ArrayList<>(List.of(input(stage.input())));
      stage.steps().forEach(step -> parts.add(words.step(step)));
      long rows = (long) Math.ceil(builders.get(i).rows);
      lines.add(
          "#"
              + i
              + " ("
              + place(program, i, builders.get(i))
              + ", ~"
              + rows
              + " rows): "
              + String.join(" > ", parts));
    }
    return lines;
  }

  private static String place(StageProgram program, int stage, StageBuilder builder) {
    if (program.stages().get(stage).local()) {
      return "by key range";
    } else if (builder.union >= 0) {
      return "in #" + builder.union;
    } else if (stage < program.split()) {
      return program.isExchanged(stage) ? "exchanged" : "shared";
    }
    return stage == program.split() ? "tasks" : "driver";
  }

  private static String input(StageInput input) {
    return switch (input) {
      case StageInput.Materialized materialized -> "read #" + materialized.stage();
      case StageInput.Given given -> "input " + given.name();
      case StageInput.Union union ->
          union.branches().stream()
              .map(branch -> "#" + branch)
              .collect(Collectors.joining(", ", "union ", ""));
      case StageInput.Scan scan ->
          "scan "
              + scan.name()
              + scan.runtimeFilters().stream()
                  .map(
                      filter ->
                          " ["
                              + requireNonNull(scan.fields().get(filter.field())).name()
                              + " in #"
                              + filter.stage()
                              + "]")
                  .collect(Collectors.joining());
    };
  }

  private String step(Step step) {
    return switch (step) {
      case Step.Filter select -> "filter " + select.condition().text(slots::name);
      case Step.Compute compute -> "compute " + slots.name(compute.slot());
      case Step.Expand expand -> "expand " + expand.sources().size() + " times";
      case Step.Unnest unnest -> "unnest " + slots.name(unnest.items());
      case Step.Window window when window.functions().isEmpty() ->
          names("sort by ", window.order().stream().map(Step.Order::slot));
      case Step.Window window ->
          names("window ", window.outputs().stream())
              + names(" by ", window.keys().stream())
              + names(" in order of ", window.order().stream().map(Step.Order::slot));
      case Step.Join probe ->
          lower(probe.kind())
              + " join #"
              + probe.stage()
              + (probe.byPartition() ? " by partition" : "")
              + names(" on ", probe.keys().stream().map(Step.Key::left))
              + (probe.residual() == null ? "" : " if " + probe.residual().text(slots::name));
      case Step.Aggregate group ->
          lower(group.phase())
              + " aggregate"
              + names(" by ", group.keys().stream())
              + (group.enclosed().isEmpty() ? "" : " with segment statistics");
      case Step.TopN top ->
          (top.limit() == Relation.Sort.NO_LIMIT ? "sort" : "top " + top.limit())
              + names(" by ", top.order().stream().map(Step.Order::slot));
    };
  }

  static String name(WindowFunction function) {
    return switch (function) {
      case WindowFunction.Ranking ranking -> ranking.kind().name().toLowerCase(Locale.ROOT);
      case WindowFunction.Other other -> "spark{" + other.name() + "}";
      case WindowFunction.Pick _ -> "nth_value";
      case WindowFunction.Framed framed -> framed.measure().name();
    };
  }

  private String names(String prefix, Stream<Integer> chosen) {
    String names = chosen.map(slots::name).collect(Collectors.joining(", "));
    return names.isEmpty() ? "" : prefix + names;
  }

  private static String lower(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT).replace('_', ' ');
  }
}
