package io.colstore.engine.physical;

import java.util.List;
import java.util.function.Supplier;

/**
 * A planned relation.
 *
 * @param work about how many rows it looks at
 * @param rows about how many rows it gives
 * @param needsTask whether some stage must run in a task
 * @param explanation a line for each stage
 */
public record PhysicalPlan(
    StageProgram program,
    double work,
    double rows,
    boolean needsTask,
    Supplier<List<String>> explanation) {}
