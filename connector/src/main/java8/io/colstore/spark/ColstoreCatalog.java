package io.colstore.spark;

import java.util.Map;
import java.util.Set;
import org.apache.spark.sql.catalyst.analysis.NamespaceAlreadyExistsException;
import org.apache.spark.sql.catalyst.analysis.NoSuchFunctionException;
import org.apache.spark.sql.catalyst.analysis.NoSuchNamespaceException;
import org.apache.spark.sql.catalyst.analysis.NoSuchTableException;
import org.apache.spark.sql.catalyst.analysis.NonEmptyNamespaceException;
import org.apache.spark.sql.catalyst.analysis.TableAlreadyExistsException;
import org.apache.spark.sql.connector.catalog.FunctionCatalog;
import org.apache.spark.sql.connector.catalog.Identifier;
import org.apache.spark.sql.connector.catalog.NamespaceChange;
import org.apache.spark.sql.connector.catalog.ProcedureCatalog;
import org.apache.spark.sql.connector.catalog.StagedTable;
import org.apache.spark.sql.connector.catalog.StagingTableCatalog;
import org.apache.spark.sql.connector.catalog.SupportsNamespaces;
import org.apache.spark.sql.connector.catalog.Table;
import org.apache.spark.sql.connector.catalog.TableCatalogCapability;
import org.apache.spark.sql.connector.catalog.TableChange;
import org.apache.spark.sql.connector.catalog.TableInfo;
import org.apache.spark.sql.connector.catalog.TableWritePrivilege;
import org.apache.spark.sql.connector.catalog.functions.UnboundFunction;
import org.apache.spark.sql.connector.catalog.procedures.UnboundProcedure;
import org.apache.spark.sql.util.CaseInsensitiveStringMap;

/**
 * A catalog of colstore tables, for {@code spark.sql.catalog.NAME}. Its one option, {@code
 * warehouse}, is the directory that it keeps them in.
 */
public final class ColstoreCatalog
    implements StagingTableCatalog, SupportsNamespaces, ProcedureCatalog, FunctionCatalog {
  private final StagingTableCatalog tables =
      Requirements.instantiate(
          "io.colstore.spark.catalog.CatalogTables", StagingTableCatalog.class);
  private final SupportsNamespaces namespaces =
      Requirements.instantiate(
          "io.colstore.spark.catalog.CatalogNamespaces", SupportsNamespaces.class);
  private final ProcedureCatalog procedures =
      Requirements.instantiate(
          "io.colstore.spark.command.procedure.Procedures", ProcedureCatalog.class);
  private final FunctionCatalog functions =
      Requirements.instantiate(
          "io.colstore.spark.catalog.PartitionFunctions", FunctionCatalog.class);

  /** For Spark, which loads this class by name. */
  public ColstoreCatalog() {}

  @Override
  public void initialize(String name, CaseInsensitiveStringMap options) {
    tables.initialize(name, options);
    namespaces.initialize(name, options);
    procedures.initialize(name, options);
    functions.initialize(name, options);
  }

  @Override
  public String name() {
    return tables.name();
  }

  @Override
  public String[] defaultNamespace() {
    return namespaces.defaultNamespace();
  }

  @Override
  public Set<TableCatalogCapability> capabilities() {
    return tables.capabilities();
  }

  @Override
  public Identifier[] listTables(String[] namespace) throws NoSuchNamespaceException {
    return tables.listTables(namespace);
  }

  @Override
  public boolean tableExists(Identifier name) {
    return tables.tableExists(name);
  }

  @Override
  public Table loadTable(Identifier name) throws NoSuchTableException {
    return tables.loadTable(name);
  }

  @Override
  public Table loadTable(Identifier name, Set<TableWritePrivilege> privileges)
      throws NoSuchTableException {
    return tables.loadTable(name, privileges);
  }

  @Override
  public Table loadTable(Identifier name, String version) throws NoSuchTableException {
    return tables.loadTable(name, version);
  }

  @Override
  public Table loadTable(Identifier name, long micros) throws NoSuchTableException {
    return tables.loadTable(name, micros);
  }

  @Override
  public Table createTable(Identifier name, TableInfo info)
      throws TableAlreadyExistsException, NoSuchNamespaceException {
    return tables.createTable(name, info);
  }

  @Override
  public StagedTable stageCreate(Identifier name, TableInfo info)
      throws TableAlreadyExistsException, NoSuchNamespaceException {
    return tables.stageCreate(name, info);
  }

  @Override
  public StagedTable stageReplace(Identifier name, TableInfo info)
      throws NoSuchNamespaceException, NoSuchTableException {
    return tables.stageReplace(name, info);
  }

  @Override
  public StagedTable stageCreateOrReplace(Identifier name, TableInfo info)
      throws NoSuchNamespaceException {
    return tables.stageCreateOrReplace(name, info);
  }

  @Override
  public Table alterTable(Identifier name, TableChange... changes) throws NoSuchTableException {
    return tables.alterTable(name, changes);
  }

  @Override
  public boolean dropTable(Identifier name) {
    return tables.dropTable(name);
  }

  @Override
  public boolean purgeTable(Identifier name) {
    return tables.purgeTable(name);
  }

  @Override
  public void renameTable(Identifier from, Identifier to)
      throws NoSuchTableException, TableAlreadyExistsException {
    tables.renameTable(from, to);
  }

  @Override
  public String[][] listNamespaces() throws NoSuchNamespaceException {
    return namespaces.listNamespaces();
  }

  @Override
  public String[][] listNamespaces(String[] parent) throws NoSuchNamespaceException {
    return namespaces.listNamespaces(parent);
  }

  @Override
  public Map<String, String> loadNamespaceMetadata(String[] namespace)
      throws NoSuchNamespaceException {
    return namespaces.loadNamespaceMetadata(namespace);
  }

  @Override
  public void createNamespace(String[] namespace, Map<String, String> properties)
      throws NamespaceAlreadyExistsException {
    namespaces.createNamespace(namespace, properties);
  }

  @Override
  public void alterNamespace(String[] namespace, NamespaceChange... changes)
      throws NoSuchNamespaceException {
    namespaces.alterNamespace(namespace, changes);
  }

  @Override
  public boolean dropNamespace(String[] namespace, boolean cascade)
      throws NoSuchNamespaceException, NonEmptyNamespaceException {
    return namespaces.dropNamespace(namespace, cascade);
  }

  @Override
  public UnboundProcedure loadProcedure(Identifier name) {
    return procedures.loadProcedure(name);
  }

  @Override
  public Identifier[] listProcedures(String[] namespace) {
    return procedures.listProcedures(namespace);
  }

  @Override
  public Identifier[] listFunctions(String[] namespace) throws NoSuchNamespaceException {
    return functions.listFunctions(namespace);
  }

  @Override
  public UnboundFunction loadFunction(Identifier name) throws NoSuchFunctionException {
    return functions.loadFunction(name);
  }
}
