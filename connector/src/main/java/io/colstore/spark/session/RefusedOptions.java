package io.colstore.spark.session;

import io.colstore.store.error.ColstoreException;
import io.colstore.store.format.definition.TableProperty;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The options and properties by which Delta Lake, Iceberg or Spark's file sources change what is
 * read or written, and which colstore does not obey. Those that only tune another format's files
 * are on no list.
 *
 * <p>{@code name=value} lets that one value pass, since it asks for what colstore does anyway. A
 * name that ends in a dot stands for all that start with it.
 */
public final class RefusedOptions {
  private record Refusal(String name, @Nullable String harmless, String advice) {}

  /** Of a table. Any name without a dot is the user's own. */
  public static final RefusedOptions PROPERTIES =
      new RefusedOptions(List.of())
          .and(
              "Set the table property retention.",
              "delta.logRetentionDuration",
              "delta.deletedFileRetentionDuration",
              "history.expire.")
          .and(
              "Set the table property autoMerge to false, which also stops vacuums.",
              "delta.enableExpiredLogCleanup=true",
              "gc.enabled=true")
          .and("Use ALTER TABLE ADD CONSTRAINT.", "delta.constraints.")
          .and(
              "Writes have snapshot isolation.",
              "delta.isolationLevel=SnapshotIsolation",
              "write.delete.isolation-level=snapshot",
              "write.update.isolation-level=snapshot",
              "write.merge.isolation-level=snapshot")
          .and("A txnAppId is remembered for good.", "delta.setTransactionRetentionDuration")
          .and("Rows have no lasting id.", "delta.enableRowTracking=false")
          .and(
              "No other format's readers can open a colstore table.",
              "delta.universalFormat.enabledFormats=",
              "delta.enableIcebergCompatV1=false",
              "delta.enableIcebergCompatV2=false",
              "delta.enableIcebergCompatV3=false",
              "delta.compatibility.symlinkFormatManifest.enabled=false")
          .and("Every commit is visible at once.", "write.wap.enabled=false")
          .and("Set the table property primaryKey.", "write.upsert.enabled=false")
          .and(
              "All files lie in the table's directory, which LOCATION sets.",
              "write.data.path",
              "write.metadata.path");

  /** Of a write. Delta Lake takes a table's properties there too. */
  public static final RefusedOptions WRITES =
      PROPERTIES
          .and(
              "Use replaceWhere, partitionOverwriteMode or MERGE.",
              "replaceOn",
              "replaceUsing",
              "targetAlias",
              "useNullIntolerantEqualityWithDPO=false")
          .and("Use partitionOverwriteMode.", "overwrite-mode")
          .and("To rearrange rows, call the procedure merge.", "dataChange=true")
          .and("Use userMetadata.", "snapshot-property.")
          .and("A table has no branches.", "branch=main", "tag", "wap-id")
          .and("Writes have snapshot isolation.", "isolation-level", "validate-from-snapshot-id")
          .and("NOT NULL is always enforced.", "check-nullability=true")
          .and("A table has one partitioning.", "output-spec-id");

  /** Of any read. */
  public static final RefusedOptions READS =
      new RefusedOptions(List.of())
          .and(
              "There is no change feed; a stream delivers the rows that are added.",
              "readChangeFeed=false",
              "readChangeData=false",
              "endingVersion",
              "endingTimestamp",
              "start-snapshot-id",
              "end-snapshot-id",
              "start-timestamp",
              "end-timestamp")
          .and(
              "Use versionAsOf or timestampAsOf.",
              "snapshot-id",
              "as-of-timestamp",
              "branch=main",
              "tag")
          .and("Use startingTimestamp.", "stream-from-timestamp")
          .and("Use maxRowsPerTrigger.", "streaming-max-rows-per-micro-batch")
          .and("Use maxFilesPerTrigger.", "streaming-max-files-per-micro-batch")
          .and(
              "Use skipChangeCommits, ignoreDeletes or ignoreChanges.",
              "ignoreFileDeletion=false",
              "streaming-skip-delete-snapshots=false",
              "streaming-skip-overwrite-snapshots=false")
          .and(
              "A table is read whole, not file by file. Filter its rows.",
              "pathGlobFilter",
              "recursiveFileLookup=false",
              "modifiedBefore",
              "modifiedAfter",
              "basePath",
              "excludeRegex",
              "maxFileAge",
              "fileNameOnly=false")
          .and(
              "Rows are never skipped because they are damaged or gone.",
              "ignoreCorruptFiles=false",
              "ignoreMissingFiles=false",
              "failOnDataLoss=true")
          .and("A stream removes nothing from its source.", "cleanSource=off", "sourceArchiveDir")
          .and(
              "A stream delivers rows in the order of their commits.",
              "latestFirst=false",
              "withEventTimeOrder=false")
          .and(
              "Restart a stream after a change of its columns.",
              "schemaTrackingLocation",
              "schemaLocation",
              "streamingSourceTrackingId",
              "allowSourceColumnDrop",
              "allowSourceColumnRename",
              "allowSourceColumnTypeChange");

  /** Of a read that is no stream. */
  public static final RefusedOptions BATCH_READS =
      READS.and(
          "It is for streams. For an old version, use versionAsOf or timestampAsOf.",
          "startingVersion",
          "startingTimestamp");

  /** In the {@code OPTIONS} of a table, which would hold for each of its reads and writes. */
  public static final RefusedOptions TABLE_OPTIONS =
      new RefusedOptions(
              Stream.concat(BATCH_READS.refusals.stream(), WRITES.refusals.stream()).toList())
          .and(
              "Give it to each read or write.",
              "versionAsOf",
              "timestampAsOf",
              "skipChangeCommits=false",
              "ignoreDeletes=false",
              "ignoreChanges=false",
              "maxRowsPerTrigger",
              "maxFilesPerTrigger",
              "maxBytesPerTrigger",
              "replaceWhere",
              "overwriteSchema=false",
              "txnAppId",
              "txnVersion",
              "userMetadata");

  private final List<Refusal> refusals;

  private RefusedOptions(List<Refusal> refusals) {
    this.refusals = refusals;
  }

  private RefusedOptions and(String advice, String... entries) {
    List<Refusal> all = new ArrayList<>(refusals);
    for (String entry : entries) {
      String[] parts = entry.split("=", 2);
      all.add(
          new Refusal(TableProperty.fold(parts[0]), parts.length == 2 ? parts[1] : null, advice));
    }
    return new RefusedOptions(all);
  }

  /** Throws if the list has this option, with this value. */
  public void check(String name, String value) {
    String folded = TableProperty.fold(name);
    for (Refusal refusal : refusals) {
      boolean named =
          refusal.name.endsWith(".")
              ? folded.startsWith(refusal.name)
              : folded.equals(refusal.name);
      if (named && !value.strip().equalsIgnoreCase(refusal.harmless)) {
        throw new ColstoreException(
            "colstore does not support %s here. %s".formatted(name, refusal.advice));
      }
    }
  }
}
