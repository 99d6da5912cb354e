package io.colstore.spark.read.scan;

import static java.util.Objects.requireNonNull;

import io.colstore.spark.session.OptionValues;
import io.colstore.spark.session.StatementOptions;
import io.colstore.spark.session.TimeTravel;
import io.colstore.store.error.ColstoreException;
import io.colstore.store.format.log.Snapshot;
import io.colstore.store.read.feed.Feed;
import io.colstore.store.table.Table;
import java.time.Instant;
import java.util.function.Function;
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
  private static final String STARTING_TIMESTAMP = "startingTimestamp";

  private final Table table;
  private final String id;
  private final Feed feed;
  private final PartitionReaderFactory readers;
  private final Function<Snapshot, Feed.Place> origin;
  private final Feed.Limit limit;
  private @Nullable Snapshot availableNow;

  TableStream(TableRead read, CaseInsensitiveStringMap given) {
    StatementOptions options = StatementOptions.of(given);
    if (TimeTravel.isAsked(options)) {
      throw new ColstoreException(
          "A stream cannot read one version only. Use " + STARTING_VERSION + ".");
    }
    table = Table.at(read.storage());
    id = read.snapshot().definition().id().toString();
    feed = new Feed(read.storage(), read.snapshot().definition(), onChange(options));
    readers =
        new ScanReaderFactory(read.storage(), read.columns(), Long.MAX_VALUE, read.settings());
    origin = origin(options, feed, read.snapshot().version() + 1);
    limit =
        new Feed.Limit(
            options.limit("maxRowsPerTrigger"),
            options.limit("maxFilesPerTrigger"),
            options.size("maxBytesPerTrigger"));
  }

  private static Feed.OnChange onChange(StatementOptions options) {
    if (options.flag("skipChangeCommits")) {
      return Feed.OnChange.SKIP_CHANGE_COMMITS;
    }
    if (options.flag("ignoreChanges")) {
      return Feed.OnChange.IGNORE_CHANGES;
    }
    return options.flag("ignoreDeletes") ? Feed.OnChange.IGNORE_DELETES : Feed.OnChange.STOP;
  }

  /** Where a stream with no checkpoint begins, given the latest version at its first batch. */
  private static Function<Snapshot, Feed.Place> origin(
      StatementOptions options, Feed feed, long next) {
    options.checkNotBoth(STARTING_VERSION, STARTING_TIMESTAMP);
    String version = options.get(STARTING_VERSION);
    String timestamp = options.get(STARTING_TIMESTAMP);
    if (version != null) {
      long first =
          version.strip().equalsIgnoreCase("latest")
              ? next
              : OptionValues.number(STARTING_VERSION, version, 0, next);
      return _ -> new Feed.Place(first, false, 0);
    }
    if (timestamp == null) {
      return latest -> new Feed.Place(latest.version(), true, 0);
    }
    Instant since = TimeTravel.instant(STARTING_TIMESTAMP, timestamp);
    if (since.isAfter(Instant.now())) {
      throw new ColstoreException(STARTING_TIMESTAMP + " '" + timestamp + "' is in the future.");
    }
    return latest -> new Feed.Place(feed.firstVersionSince(since, latest), false, 0);
  }

  @Override
  public void prepareForTriggerAvailableNow() {
    availableNow = table.latest();
  }

  @Override
  public ReadLimit getDefaultReadLimit() {
    // Spark has no limit of all three kinds. It hands this one back unless it wants everything.
    return limit.equals(Feed.Limit.NONE)
        ? ReadLimit.allAvailable()
        : ReadLimit.maxRows(limit.rows());
  }

  @Override
  public Offset initialOffset() {
    return StreamOffset.BEGINNING;
  }

  @Override
  public Offset latestOffset(Offset start, ReadLimit asked) {
    Snapshot latest = availableNow != null ? availableNow : table.latest();
    StreamOffset.State state = state(start);
    if (state == null) {
      Feed.Place first = origin.apply(latest);
      state = new StreamOffset.State(id, first, first);
    }
    Feed.Limit most = asked instanceof ReadMaxRows ? limit : Feed.Limit.NONE;
    return new StreamOffset(
        new StreamOffset.State(id, state.origin(), feed.advance(state.next(), most, latest)));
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
    return ScanReaderFactory.partitions(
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
