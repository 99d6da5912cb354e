package io.colstore.engine.optimizer;

import static java.util.Objects.requireNonNull;

import io.colstore.engine.logical.Relation;
import io.colstore.engine.physical.Input;
import io.colstore.engine.physical.Program;
import io.colstore.engine.physical.Stage;
import io.colstore.engine.physical.Step;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A program as text. */
final class Explanation {
  private final Slots slots;

  private Explanation(Slots slots) {
    this.slots = slots;
  }

  static List<String> of(Program program, Slots slots, List<Pipe> pipes) {
    Explanation words = new Explanation(slots);
    List<String> lines = new ArrayList<>();
    for (int i = 0; i < pipes.size(); i++) {
      Stage stage = program.stages().get(i);
      String place =
          stage.local()
              ? "by key range"
              : i < program.split() ? "shared" : i == program.split() ? "tasks" : "driver";
      List<String> parts = new ArrayList<>(List.of(input(stage.input())));
      stage.steps().forEach(step -> parts.add(words.step(step)));
      long rows = (long) Math.ceil(pipes.get(i).rows);
      lines.add("#" + i + " (" + place + ", ~" + rows + " rows): " + String.join(" > ", parts));
    }
    return lines;
  }

  private static String input(Input input) {
    return switch (input) {
      case Input.Held held -> "read #" + held.stage();
      case Input.Scan scan ->
          "scan "
              + scan.name()
              + scan.sieves().stream()
                  .map(
                      sieve ->
                          " ["
                              + requireNonNull(scan.fields().get(sieve.field())).name()
                              + " in #"
                              + sieve.stage()
                              + "]")
                  .collect(Collectors.joining());
    };
  }

  private String step(Step step) {
    return switch (step) {
      case Step.Select select -> "filter " + select.condition().text(slots::name);
      case Step.Expand expand -> "expand " + expand.sources().size() + " times";
      case Step.Probe probe ->
          lower(probe.kind())
              + " join #"
              + probe.stage()
              + names(" on ", probe.keys().stream().map(Step.Key::left))
              + (probe.residual() == null ? "" : " if " + probe.residual().text(slots::name));
      case Step.Group group ->
          lower(group.phase())
              + " aggregate"
              + names(" by ", group.keys().stream())
              + (group.enclosed().isEmpty() ? "" : " with segment statistics");
      case Step.Top top ->
          (top.limit() == Relation.Sort.NO_LIMIT ? "sort" : "top " + top.limit())
              + names(" by ", top.order().stream().map(Step.Order::slot));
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
