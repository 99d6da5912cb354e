package io.colstore.spark.memory;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.colstore.spark.read.scan.StoreQueries;
import io.colstore.store.ColstoreTable;
import io.colstore.store.io.LocalStorage;
import io.colstore.store.table.Table;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.apache.arrow.memory.BufferAllocator;
import org.apache.arrow.memory.RootAllocator;
import org.apache.arrow.vector.BigIntVector;
import org.apache.arrow.vector.VectorSchemaRoot;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.classic.SparkSession;

/**
 * Rounds of everything that users do, on tables whose size stays the same. Each round checks its
 * answers. Its creator closes it.
 */
final class MixedLoad implements AutoCloseable {
  private static final int ACCOUNTS = 20_000;
  private static final int EVENTS = 5000;
  private static final int KEPT_ROUNDS = 4;
  private static final int UPSERTS = 20;
  private static final int UPSERT_ROWS = 200;

  private final SparkSession spark;
  private final Path directory;
  private final BufferAllocator allocator = new RootAllocator();
  private final Random random = new Random(1);
  private final long[] balances = new long[ACCOUNTS];
  private final ColstoreTable accounts;
  private long round;
  private long statements;

  MixedLoad(SparkSession spark, Path directory) {
    this.spark = spark;
    this.directory = directory;
    spark.conf().set(StoreQueries.MORSEL_ROWS, 1024);
    create(
        "accounts",
        "'primaryKey' = 'id', 'deltaRows' = '3000', 'segmentRows' = '8192'",
        "SELECT id, 0L AS balance FROM range(%d)".formatted(ACCOUNTS));
    create("events", "'sortKey' = 'account', 'index' = 'note', 'deltaRows' = '1000'", events(-1));
    accounts = ColstoreTable.open(directory.resolve("accounts"));
  }

  private void create(String table, String properties, String query) {
    run(
        "CREATE TABLE %s LOCATION '%s' TBLPROPERTIES (%s) AS %s"
            .formatted(table, directory.resolve(table), properties, query));
  }

  private static String events(long round) {
    return "SELECT %dL AS round, pmod(hash(id, %1$d), %d) * 1L AS account, 'note ' || id %% 500 AS note FROM range(%d)"
        .formatted(round, ACCOUNTS, EVENTS);
  }

  long statements() {
    return statements;
  }

  long commits() {
    return Stream.of("accounts", "events").mapToLong(name -> table(name).latest().version()).sum();
  }

  /** The Java API writes while Spark reads and writes, and the mergers run beside both. */
  void round() {
    CompletableFuture<Void> upserts = CompletableFuture.runAsync(this::upsert);
    run("INSERT INTO events " + events(round));
    run("DELETE FROM events WHERE round <= " + (round - KEPT_ROUNDS));
    long events = Math.min(KEPT_ROUNDS, round + 2) * EVENTS;
    assertThat(number("SELECT count(*) FROM events JOIN accounts ON account = id"))
        .isEqualTo(events);
    assertThat(number("SELECT count(*) FROM events WHERE note = 'note 7'")).isEqualTo(events / 500);
    assertThat(run("SELECT * FROM events WHERE hash(note) % 2 = 0 LIMIT 3")).hasSize(3);
    upserts.join();

    int account = random.nextInt(ACCOUNTS);
    run("UPDATE accounts SET balance = balance + 1 WHERE id = " + account);
    balances[account]++;
    assertThat(number("SELECT sum(balance) FROM accounts"))
        .isEqualTo(Arrays.stream(balances).sum());
    assertThatThrownBy(() -> run("SELECT note, sum(1 / (round - round)) FROM events GROUP BY note"))
        .hasStackTraceContaining("DIVIDE_BY_ZERO");
    shortLivedTable();
    for (String name : List.of("accounts", "events")) {
      table(name).awaitMerges();
      run("CALL colstore.system.vacuum('%s', '0')".formatted(name));
    }
    round++;
  }

  private void shortLivedTable() {
    run("CREATE TABLE scratch AS SELECT * FROM accounts WHERE id < 100");
    assertThat(number("SELECT max(id) FROM scratch")).isEqualTo(99);
    run("DROP TABLE scratch");
  }

  private void upsert() {
    try (VectorSchemaRoot batch = VectorSchemaRoot.create(accounts.schema(), allocator)) {
      for (int commit = 0; commit < UPSERTS; commit++) {
        for (int row = 0; row < UPSERT_ROWS; row++) {
          int account = random.nextInt(ACCOUNTS);
          balances[account] = random.nextInt(1000);
          ((BigIntVector) batch.getVector(0)).setSafe(row, account);
          ((BigIntVector) batch.getVector(1)).setSafe(row, balances[account]);
        }
        batch.setRowCount(UPSERT_ROWS);
        accounts.upsert(batch);
      }
    }
  }

  private Table table(String name) {
    return Table.at(new LocalStorage(directory.resolve(name)));
  }

  private long number(String query) {
    return run(query).getFirst().getLong(0);
  }

  private List<Row> run(String statement) {
    statements++;
    return spark.sql(statement).collectAsList();
  }

  @Override
  public void close() {
    allocator.close();
  }
}
