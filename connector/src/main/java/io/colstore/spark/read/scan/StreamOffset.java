package io.colstore.spark.read.scan;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.colstore.store.error.ColstoreException;
import io.colstore.store.read.feed.Feed;
import org.apache.spark.sql.connector.read.streaming.Offset;
import org.jspecify.annotations.Nullable;

/** How far a stream has read, as Spark keeps it in its checkpoint. */
final class StreamOffset extends Offset {
  private static final ObjectMapper JSON = new ObjectMapper();

  /** Before the first batch. Where that began is told by the offset that it ended at. */
  static final StreamOffset BEGINNING = new StreamOffset(null);

  /** The table's id, where the stream began, and its next row. This is a stored format. */
  record State(String table, Feed.Place origin, Feed.Place next) {}

  private final @Nullable State state;

  StreamOffset(@Nullable State state) {
    this.state = state;
  }

  static StreamOffset parse(String json) {
    try {
      return new StreamOffset(JSON.readValue(json, State.class));
    } catch (JsonProcessingException e) {
      throw new ColstoreException("The checkpoint is not that of a colstore stream: " + json, e);
    }
  }

  @Nullable State state() {
    return state;
  }

  @Override
  public String json() {
    return JSON.valueToTree(state).toString();
  }
}
