package io.colstore.spark.catalog;

import io.colstore.spark.write.schema.CheckConstraints;
import io.colstore.store.error.ColstoreException;
import io.colstore.store.format.definition.TableDefinition;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;
import org.apache.spark.sql.connector.catalog.constraints.Check;
import org.apache.spark.sql.connector.catalog.constraints.Constraint;

/** Spark's constraints as the store's checks, and back. */
final class ConstraintTranslator {
  private ConstraintTranslator() {}

  static Constraint[] of(TableDefinition table) {
    return new TreeMap<>(table.checks())
        .entrySet().stream()
            .map(
                check ->
                    Constraint.check(check.getKey())
                        .predicateSql(check.getValue())
                        .validationStatus(Constraint.ValidationStatus.VALID)
                        .build())
            .toArray(Constraint[]::new);
  }

  /** The table with these constraints in place of its own. */
  static TableDefinition set(TableDefinition table, Constraint[] constraints) {
    Map<String, String> checks = new HashMap<>();
    for (Constraint constraint : constraints) {
      if (!(constraint instanceof Check check)) {
        throw new ColstoreException(
            "colstore has only CHECK and NOT NULL constraints, not %s. For a key, set the table property primaryKey."
                .formatted(constraint.toDDL()));
      }
      if (checks.put(check.name(), check.predicateSql()) != null) {
        throw new ColstoreException("The constraint `" + check.name() + "` is there twice.");
      }
    }
    TableDefinition constrained = table.withChecks(checks);
    CheckConstraints.of(constrained);
    return constrained;
  }
}
