package io.colstore.spark;

import org.apache.spark.SparkEnv;
import org.apache.spark.sql.SparkSessionExtensions;
import org.apache.spark.sql.SparkSessionExtensionsProvider;
import org.slf4j.LoggerFactory;
import scala.runtime.BoxedUnit;

/**
 * The value of {@code spark.sql.extensions}: adds the planner rules, and a catalog named {@code
 * colstore}. A setting that the user made always wins.
 */
public final class ColstoreExtensions implements SparkSessionExtensionsProvider {
  private static final String CATALOG = "spark.sql.catalog.colstore";

  /** For Spark, which loads this class by name. */
  public ColstoreExtensions() {}

  @Override
  public BoxedUnit apply(SparkSessionExtensions extensions) {
    declareCatalog(extensions);
    SparkSessionExtensionsProvider rules;
    try {
      rules =
          Requirements.instantiate(
              "io.colstore.spark.command.extension.ExtensionRules",
              SparkSessionExtensionsProvider.class);
    } catch (UnsupportedOperationException tooOld) {
      // The session must still start for other formats. The catalog raises this when it is used.
      LoggerFactory.getLogger(ColstoreExtensions.class).warn(tooOld.getMessage());
      return BoxedUnit.UNIT;
    }
    return rules.apply(extensions);
  }

  /**
   * Sessions start from the context's settings, and RESET goes back to them. An extension that is
   * applied before there is a context has to wait until a session builds its analyzer.
   */
  private static void declareCatalog(SparkSessionExtensions extensions) {
    String catalog = ColstoreCatalog.class.getName();
    SparkEnv context = SparkEnv.get();
    if (context != null) {
      context.conf().setIfMissing(CATALOG, catalog);
    }
    extensions.injectCheckRule(
        session -> {
          if (session.conf().getOption(CATALOG).isEmpty()) {
            session.conf().set(CATALOG, catalog);
          }
          return plan -> BoxedUnit.UNIT;
        });
  }
}
