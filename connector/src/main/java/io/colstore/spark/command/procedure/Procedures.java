package io.colstore.spark.command.procedure;

import io.colstore.spark.catalog.CatalogPart;
import io.colstore.store.error.ColstoreException;
import java.util.List;
import java.util.stream.Collectors;
import org.apache.spark.sql.connector.catalog.Identifier;
import org.apache.spark.sql.connector.catalog.ProcedureCatalog;
import org.apache.spark.sql.connector.catalog.procedures.UnboundProcedure;

/** The procedures of a catalog, in its namespace {@code system}. */
public final class Procedures extends CatalogPart implements ProcedureCatalog {
  private static final String[] NAMESPACE = {"system"};

  /** For the entry class, which loads this one by name. */
  public Procedures() {}

  private List<TableProcedure> all() {
    TableArgument table = new TableArgument(name());
    return List.of(
        new EstimateProcedure(table),
        new MergeProcedure(table),
        new RestoreProcedure(table),
        new VacuumProcedure(table),
        new VerifyProcedure(table));
  }

  @Override
  public UnboundProcedure loadProcedure(Identifier name) {
    for (TableProcedure procedure : all()) {
      if (isSystem(name.namespace()) && procedure.name().equalsIgnoreCase(name.name())) {
        return procedure;
      }
    }
    throw new ColstoreException(
        "There is no procedure %s.%s. Those in %s.system are: %s."
            .formatted(
                name(),
                name,
                name(),
                all().stream().map(TableProcedure::name).collect(Collectors.joining(", "))));
  }

  @Override
  public Identifier[] listProcedures(String[] namespace) {
    return all().stream()
        .filter(_ -> isSystem(namespace))
        .map(procedure -> Identifier.of(NAMESPACE, procedure.name()))
        .toArray(Identifier[]::new);
  }

  private static boolean isSystem(String[] namespace) {
    return namespace.length == 1 && namespace[0].equalsIgnoreCase(NAMESPACE[0]);
  }
}
