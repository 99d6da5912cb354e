package io.colstore.store.error;

/** Another writer changed the same thing first. The loser has changed nothing and may try again. */
public final class ConflictException extends ColstoreException {
  private static final long serialVersionUID = 1;

  public ConflictException(String table, String cause) {
    super(
        "Conflict with a concurrent change to table "
            + table
            + ": "
            + cause
            + ". Nothing was changed; run the statement again.");
  }
}
