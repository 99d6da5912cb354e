package io.colstore.spark.session;

import io.colstore.store.error.ColstoreException;

/** The session extension, as errors name it. */
public final class RequiredExtension {
  private RequiredExtension() {}

  /** The error for something that only the extension can do. */
  public static ColstoreException neededFor(String what) {
    return new ColstoreException(
        what
            + " needs colstore's extension. Start Spark with"
            + " spark.sql.extensions=io.colstore.spark.ColstoreExtensions.");
  }
}
