package io.colstore.spark.pushdown;

import io.colstore.engine.expression.Call;
import io.colstore.engine.expression.Expression;
import io.colstore.engine.expression.ExternalFunction;
import io.colstore.engine.logical.Relation;
import io.colstore.spark.read.scan.TableRead;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.vector.LongVector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.spark.sql.catalyst.plans.logical.Join;
import org.apache.spark.sql.catalyst.plans.logical.NO_BROADCAST_AND_REPLICATION$;
import org.jspecify.annotations.Nullable;

/**
 * Translates what a MERGE needs to find a target row that matches twice. Spark numbers the target's
 * rows, and each task looks for a number that it has had before.
 */
final class MergeTranslator {
  private MergeTranslator() {}

  /** A number that a row has wherever it is read, from the two columns that say where it lies. */
  static Expression rowNumber(TableRead read, Expression segment, Expression position) {
    long[] ids =
        read.plan().task().slices().stream()
            .mapToLong(slice -> slice.source().id())
            .sorted()
            .toArray();
    return Call.of(new RowNumber(ids), Type.Primitive.BIGINT, segment, position);
  }

  @SuppressWarnings("ArrayRecordComponent") // Each is used once.
  private record RowNumber(long[] segments) implements ExternalFunction {
    @Override
    public Evaluator evaluator() {
      LongVector numbers = new LongVector();
      return rows -> {
        numbers.clear();
        for (int row = 0; row < rows.size(); row++) {
          long segment = Arrays.binarySearch(segments, ((LongVector) rows.child(0)).getLong(row));
          numbers.append(segment << Integer.SIZE | ((LongVector) rows.child(1)).getLong(row));
        }
        return numbers;
      };
    }

    @Override
    public String text(Call call, List<String> operands) {
      return "row number";
    }
  }

  /** Whether all matches of a row on the left must come out of one task. */
  static boolean keepsMatchesTogether(Join join) {
    return join.hint()
        .leftHint()
        .exists(hint -> hint.strategy().contains(NO_BROADCAST_AND_REPLICATION$.MODULE$));
  }

  /** A join whose matches with equal keys come out of one task, or null. */
  static @Nullable Relation together(Relation.Join join) {
    int width = join.left().types().size();
    List<Expression> keys = new ArrayList<>();
    for (Relation.Join.Key key : join.keys()) {
      keys.add(key.left());
      if (join.kind() == Relation.Join.Kind.FULL_OUTER) {
        keys.add(key.right().remap(column -> width + column));
      }
    }
    return keys.stream().anyMatch(Expression::canFail)
        ? null
        : new Relation.Window(join, keys, List.of(), List.of(), null, List.of());
  }
}
