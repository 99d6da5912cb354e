package io.colstore.spark.scan;

import static java.util.Objects.requireNonNull;

import io.colstore.spark.session.OptionValues;
import io.colstore.spark.session.TimeTravel;
import io.colstore.store.error.ColstoreException;
import io.colstore.store.feed.Feed;
import io.colstore.store.log.Snapshot;
import io.colstore.store.table.Table;
import org.apache.spark.sql.connector.read.InputPartition;
import org.apache.spark.sql.connector.read.PartitionReaderFactory;
import org.apache.spark.sql.connector.read.streaming.MicroBatchStream;
import org.apache.spark.sql.connector.read.streaming.Offset;
import org.apache.spark.sql.connector.read.streaming.ReadLimit;
import org.apache.spark.sql.connector.read.streaming.ReadMaxRows;
import org.apache.spark.sql.connector.read.streaming.SupportsTriggerAvailableNow;
import org.apache.spark.sql.util.CaseInsensitiveStringMap;
import org.jspecify.annotations.Nullable;

/** A table as a streaming source: its rows, and then those of each later commit. */
final class TableStream implements MicroBatchStream, SupportsTriggerAvailableNow {
  private static final String STARTING_VERSION = "startingVersion";
  private static final String MAX_ROWS = "maxRowsPerTrigger";

  private final Table table;
  private final String id;
  private final Feed feed;
  private final PartitionReaderFactory readers;
  private final Feed.@Nullable Place asked;
  private final ReadLimit limit;
  private @Nullable Snapshot availableNow;

  TableStream(TableRead read, CaseInsensitiveStringMap options) {
    if (TimeTravel.isAsked(options)) {
      throw new ColstoreException(
          "A stream cannot read one version only. Use " + STARTING_VERSION + ".");
    }
    table = Table.at(read.storage());
    id = read.snapshot().definition().id().toString();
    feed = new Feed(read.storage(), read.snapshot().definition());
    readers = new ScanReaders(read.storage(), read.columns(), Long.MAX_VALUE, read.settings());
    asked = start(options.get(STARTING_VERSION), read.snapshot().version() + 1);
    String maxRows = options.get(MAX_ROWS);
    limit =
        maxRows == null
            ? ReadLimit.allAvailable()
            : ReadLimit.maxRows(OptionValues.number(MAX_ROWS, maxRows, 1, Long.MAX_VALUE));
  }

  /** Where the option has the stream begin, if it is given. */
  private static Feed.@Nullable Place start(@Nullable String version, long next) {
    if (version == null) {
      return null;
    }
    boolean latest = version.strip().equalsIgnoreCase("latest");
    return new Feed.Place(
        latest ? next : OptionValues.number(STARTING_VERSION, version, 0, next), false, 0);
  }

  @Override
  public void prepareForTriggerAvailableNow() {
    availableNow = table.latest();
  }

  @Override
  public ReadLimit getDefaultReadLimit() {
    return limit;
  }

  @Override
  public Offset initialOffset() {
    return StreamOffset.BEGINNING;
  }

  @Override
  public Offset latestOffset(Offset start, ReadLimit limit) {
    Snapshot latest = availableNow != null ? availableNow : table.latest();
    StreamOffset.State state = state(start);
    if (state == null) {
      Feed.Place origin = asked != null ? asked : new Feed.Place(latest.version(), true, 0);
      state = new StreamOffset.State(id, origin, origin);
    }
    long maxRows = limit instanceof ReadMaxRows rows ? rows.maxRows() : Long.MAX_VALUE;
    return new StreamOffset(
        new StreamOffset.State(id, state.origin(), feed.advance(state.next(), maxRows, latest)));
  }

  @Override
  public Offset latestOffset() {
    throw new UnsupportedOperationException(
        "Spark asks a source with admission control for a limited offset.");
  }

  @Override
  public InputPartition[] planInputPartitions(Offset start, Offset end) {
    StreamOffset.State from = state(start);
    StreamOffset.State to = requireNonNull(state(end));
    return ScanReaders.partitions(
        table.storage(),
        feed.tasks(from == null ? to.origin() : from.next(), to.next(), table.latest()));
  }

  private StreamOffset.@Nullable State state(Offset offset) {
    StreamOffset.State state =
        (offset instanceof StreamOffset own ? own : StreamOffset.parse(offset.json())).state();
    if (state != null && !state.table().equals(id)) {
      throw new ColstoreException(
          "The stream's checkpoint belongs to another table: "
              + this
              + " was dropped or replaced. Start again with a new checkpoint.");
    }
    return state;
  }

  @Override
  public PartitionReaderFactory createReaderFactory() {
    return readers;
  }

  @Override
  public Offset deserializeOffset(String json) {
    return StreamOffset.parse(json);
  }

  @Override
  public void commit(Offset end) {}

  @Override
  public void stop() {}

  @Override
  public String toString() {
    return table.storage().location();
  }
}
