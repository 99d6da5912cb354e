package io.colstore.spark.command.procedure;

import io.colstore.spark.catalog.table.SparkTable;
import io.colstore.spark.convert.SparkErrors;
import io.colstore.spark.read.metadata.MetadataTable;
import io.colstore.spark.session.StorageLocations;
import io.colstore.store.error.ColstoreException;
import io.colstore.store.io.Storage;
import org.apache.spark.sql.AnalysisException;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.analysis.EliminateSubqueryAliases;
import org.apache.spark.sql.catalyst.analysis.UnresolvedAttribute;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.Project;
import org.apache.spark.sql.catalyst.plans.logical.View;
import org.apache.spark.sql.catalyst.util.CharVarcharUtils;
import org.apache.spark.sql.catalyst.util.QuotingUtils;
import org.apache.spark.sql.execution.datasources.v2.DataSourceV2Relation;
import org.jspecify.annotations.Nullable;

/**
 * Finds the table that a procedure is given, by its name or its path.
 *
 * @param catalog the one that offers the procedure
 */
record TableArgument(String catalog) {
  /** A name can hold a slash only between backticks. */
  Storage storageOf(String table) {
    if (StorageLocations.isAbsolute(table) || (table.contains("/") && !table.contains("`"))) {
      return StorageLocations.of(table);
    }
    try {
      return named(table);
    } catch (AnalysisException unknown) {
      // A name with a namespace is also tried in the procedure's own catalog.
      try {
        if (UnresolvedAttribute.parseAttributeName(table).size() == 2) {
          return named(QuotingUtils.quoteIdentifier(catalog) + "." + table);
        }
      } catch (AnalysisException alsoUnknown) {
        unknown.addSuppressed(alsoUnknown);
      }
      throw SparkErrors.undeclared(unknown);
    }
  }

  private static Storage named(String table) throws AnalysisException {
    try {
      if (resolve(table) instanceof SparkTable found) {
        return found.storage();
      }
    } catch (ColstoreException unopenable) {
      // A metadata table is found without opening the table, which verify must not depend on.
      try {
        if (resolve(table + ".history") instanceof MetadataTable history) {
          return history.storage();
        }
      } catch (Exception notInOurCatalog) {
        unopenable.addSuppressed(notInOurCatalog);
      }
      throw unopenable;
    }
    throw new ColstoreException(table + " is not a colstore table.");
  }

  private static @Nullable Object resolve(String name) {
    LogicalPlan plan =
        EliminateSubqueryAliases.apply(
            SparkSession.active().table(name).queryExecution().analyzed());
    LogicalPlan source = plan instanceof View view ? view.child() : plan;
    if (source instanceof Project padding && isPadding(padding)) {
      source = padding.child();
    }
    return source instanceof DataSourceV2Relation relation ? relation.table() : null;
  }

  /** Spark puts a projection over a table with CHAR columns, which pads them. */
  private static boolean isPadding(Project project) {
    return project.child() instanceof DataSourceV2Relation relation
        && project
            .output()
            .exists(column -> CharVarcharUtils.getRawType(column.metadata()).isDefined())
        && project.schema().toDDL().equals(relation.schema().toDDL());
  }
}
