package io.colstore.store.error;

/** A request that colstore refused or could not carry out. The message names the cause. */
public class ColstoreException extends RuntimeException {
  private static final long serialVersionUID = 1;

  public ColstoreException(String message) {
    super(message);
  }

  public ColstoreException(String message, Throwable cause) {
    super(message, cause);
  }
}
