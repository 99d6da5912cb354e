package io.colstore.store.compatibility;

import static io.colstore.store.testing.TestTable.value;

import io.colstore.store.data.type.Field;
import io.colstore.store.data.type.Scalars;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.type.Value;
import io.colstore.store.format.definition.Partitioner;
import io.colstore.store.format.definition.TableDefinition;
import io.colstore.store.format.log.Action;
import io.colstore.store.format.log.CommitLog;
import io.colstore.store.format.log.LiveSegment;
import io.colstore.store.io.Storage;
import io.colstore.store.maintenance.merge.MergeGoal;
import io.colstore.store.table.Transaction;
import io.colstore.store.testing.TestTable;
import io.colstore.store.write.commit.Committer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.LongFunction;

/**
 * Makes {@code format-1.zip}: a table that uses every feature of the format, and what each of its
 * versions must read as. That comes from the rows that were written, and never from a reader.
 */
final class SampleTable {
  static final String VERSIONS = "versions.txt";

  private final TestTable t;
  private final SampleRows source = new SampleRows();
  private final NavigableMap<Long, Map<String, Value>> model = new TreeMap<>();
  private final List<String> lines = new ArrayList<>();

  private SampleTable(Path directory) {
    t = new TestTable(directory);
  }

  static void write(Path scratch, Path zip) throws IOException {
    SampleTable sample = new SampleTable(scratch.resolve("table"));
    sample.start();
    sample.fillPastCheckpoint();
    sample.changeEverything();
    Files.writeString(scratch.resolve(VERSIONS), String.join("\n", sample.lines) + "\n");
    FixtureZip.pack(scratch, zip);
  }

  private void start() {
    TableDefinition plain =
        TableDefinition.create(
            SampleRows.columns(),
            Map.of(
                "primaryKey",
                "k",
                "sequenceColumn",
                "revision",
                "sortKey",
                "k,word",
                "index",
                "word,bits",
                "deltaRows",
                "100",
                "segmentRows",
                "8192",
                "autoMerge",
                "false",
                "retention",
                "7 days",
                "owner's note",
                "kept"));
    Function<String, Integer> id = name -> plain.schema().column(name, "the sample").id();
    TableDefinition definition =
        plain
            .withChecks(Map.of("positive", "k >= 0"))
            .withPartitions(
                List.of(
                    new Partitioner(Partitioner.Kind.IDENTITY, id.apply("région"), 0),
                    new Partitioner(Partitioner.Kind.BUCKET, id.apply("région"), 16),
                    new Partitioner(Partitioner.Kind.BUCKET, id.apply("shard"), 1000),
                    new Partitioner(Partitioner.Kind.DAYS, id.apply("at"), 0)));
    t.table.create(definition, "CREATE").commit();
    add(begin("APPEND"), 0, 101, key -> source.bare(key, 0));
    model.clear();
    add(begin("OVERWRITE").truncate(), 0, 120, key -> source.bare(key, 1));
    lines.clear();
    lines.add(ContentDigest.line(2, "OVERWRITE", model.values()));
    t.table.vacuum(Duration.ZERO, false);
    record();
  }

  /** Commits to the delta, so that the checkpoint has one, and a pack of its rows. */
  private void fillPastCheckpoint() {
    for (long batch = 0; batch < 10; batch++) {
      add(
          begin("STREAM").once("a stream", batch),
          115 + batch,
          116 + batch,
          key -> source.full(key, 2));
    }
    for (long key = 122; t.table.latest().version() <= CommitLog.CHECKPOINT_INTERVAL; key -= 2) {
      delete(key, key + 1);
    }
  }

  private void changeEverything() {
    add(begin("APPEND"), 200, 900, key -> source.full(key, 3));
    add(begin("APPEND"), 1000, 5200, key -> source.bare(key, 3));
    delete(300, 310);
    delete(1300, 1310);
    moveDeletionsToFiles();
    long restored = t.table.latest().version();
    Map<Long, Map<String, Value>> kept = Map.copyOf(model);
    delete(1000, 5200);
    t.table.restore(restored);
    model.putAll(kept);
    record();
    t.table.merge(MergeGoal.TIDY);
    record();
    add(begin("APPEND"), 895, 905, key -> source.full(key, 4));
    changeColumns();
    add(begin("APPEND"), 5199, 5202, key -> source.bare(key, 5));
    delete(400, 401);
    delete(1500, 1501);
  }

  /** A writer does that only past 32 KB of deletions, which would take too large a table. */
  private void moveDeletionsToFiles() {
    Storage storage = t.table.storage();
    new Committer(new CommitLog(storage))
        .commit(
            "DELETE",
            (latest, draft) ->
                latest.segments().stream()
                    .filter(segment -> segment.deletions().count() > 0)
                    .map(
                        segment ->
                            new LiveSegment(segment.info(), segment.deletions().spill(storage)))
                    .forEach(segment -> draft.add(new Action.PutSegment(segment))));
    record();
  }

  private void changeColumns() {
    TableDefinition before = t.table.latest().definition();
    List<Field> columns = new ArrayList<>();
    for (Field column : before.schema().columns()) {
      switch (column.name()) {
        case "smallint" -> {}
        case "rising" -> columns.add(column.withName("renamed"));
        case "steps" -> columns.add(column.withType(Type.Primitive.DOUBLE));
        default -> columns.add(column);
      }
    }
    columns.add(Field.of("added", Type.Primitive.STRING).withInitial(value("initial")));
    begin("ALTER").define(before.withSchema(columns).withIndex("by_hash", "hash")).commit();
    for (Map<String, Value> row : model.values()) {
      row.remove("smallint");
      Optional.ofNullable(row.remove("rising")).ifPresent(old -> row.put("renamed", old));
      row.computeIfPresent(
          "steps", (_, old) -> value(Scalars.fromDouble((double) ((Value.OfLong) old).value())));
      row.put("added", value("initial"));
    }
    record();
  }

  private Transaction begin(String operation) {
    return t.table.begin(t.table.latest(), operation);
  }

  private void add(
      Transaction transaction, long from, long to, LongFunction<Map<String, Value>> rows) {
    List<Field> columns = transaction.definition().schema().columns();
    List<List<Object>> written = new ArrayList<>();
    for (long key = from; key < to; key++) {
      Map<String, Value> row = rows.apply(key);
      model.put(key, row);
      written.add(columns.stream().<Object>map(column -> row.get(column.name())).toList());
    }
    transaction.add(t.write(transaction.definition(), written)).commit();
    record();
  }

  private void delete(long from, long to) {
    begin("DELETE").deleteWhere(t.between("k", from, to)).commit();
    model.subMap(from, to).clear();
    record();
  }

  /** Notes the model for each version since the last note. */
  private void record() {
    long noted = lines.isEmpty() ? 0 : Long.parseLong(lines.getLast().split(" ", 2)[0]);
    t.table.history().stream()
        .filter(commit -> commit.version() > noted)
        .forEach(
            commit ->
                lines.add(
                    ContentDigest.line(commit.version(), commit.operation(), model.values())));
  }
}
