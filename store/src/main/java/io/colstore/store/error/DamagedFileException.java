package io.colstore.store.error;

/** A file of a table is missing, cut short or not what was written. */
public final class DamagedFileException extends ColstoreException {
  private static final long serialVersionUID = 1;

  public DamagedFileException(String file, String fault) {
    super("The file " + file + " is damaged: " + fault + ".");
  }
}
