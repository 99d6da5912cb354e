package io.colstore.store.format.column;

/** Rows that hold memory or a mapping until whoever opened them closes them. */
public interface CloseableRowSource extends RowSource, AutoCloseable {
  @Override
  void close();
}
