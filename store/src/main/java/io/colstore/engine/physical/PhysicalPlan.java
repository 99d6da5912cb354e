package io.colstore.engine.physical;

import java.util.List;

/**
 * A planned relation.
 *
 * @param work about how many rows it looks at
 * @param rows about how many rows it gives
 * @param explanation a line for each stage
 */
public record PhysicalPlan(
    StageProgram program, double work, double rows, List<String> explanation) {}
