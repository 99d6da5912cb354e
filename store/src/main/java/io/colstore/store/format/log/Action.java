package io.colstore.store.format.log;

import io.colstore.store.format.definition.DefinitionFormat;
import io.colstore.store.format.definition.TableDefinition;
import io.colstore.store.format.segment.DeletionVector;
import io.colstore.store.format.segment.StoredSchemaChecks;
import io.colstore.store.io.ByteReader;
import io.colstore.store.io.ByteWriter;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/**
 * One step of a commit. Each is stored as its tag and a record; a reader skips a tag it does not
 * know.
 */
public sealed interface Action {
  int tag();

  void write(ByteWriter out);

  /** Sets the schema and the properties. */
  record Define(TableDefinition definition) implements Action {
    @Override
    public int tag() {
      return 1;
    }

    @Override
    public void write(ByteWriter out) {
      DefinitionFormat.write(definition, out);
    }
  }

  /** Adds a loose segment, or replaces what is known of one. */
  record PutSegment(LiveSegment segment) implements Action {
    @Override
    public int tag() {
      return 2;
    }

    @Override
    public void write(ByteWriter out) {
      segment.write(out);
    }
  }

  /** Takes a loose segment out of the table. Its file stays for older versions. */
  record RemoveSegment(long id) implements Action {
    @Override
    public int tag() {
      return 3;
    }

    @Override
    public void write(ByteWriter out) {
      out.writeLong(id);
    }
  }

  /** Deletes live rows of a loose segment, or of {@link DeltaState#ID}. */
  record DeleteRows(long source, RoaringBitmap positions) implements Action {
    @Override
    public int tag() {
      return 4;
    }

    @Override
    public void write(ByteWriter out) {
      DeletionVector.writeBitmap(positions, out.writeLong(source));
    }
  }

  /** Adds rows to the delta, as one Arrow IPC stream. */
  record AppendRows(int rows, byte[] arrow) implements Action {
    @Override
    public int tag() {
      return 5;
    }

    @Override
    public void write(ByteWriter out) {
      out.writeUnsigned(rows).writeBytes(arrow);
    }
  }

  /** Takes the rows before a point out of the delta. */
  record TrimDelta(DeltaState.Mark start) implements Action {
    @Override
    public int tag() {
      return 6;
    }

    @Override
    public void write(ByteWriter out) {
      start.write(out);
    }
  }

  /**
   * Says that a merge copied rows from the sources into the target, whose {@code .moves} file tells
   * which. It changes no state: it lets a change that was planned earlier find its rows.
   */
  record Move(long merge, long target, List<Long> sources) implements Action {
    @Override
    public int tag() {
      return 7;
    }

    @Override
    public void write(ByteWriter out) {
      out.writeLong(merge)
          .writeLong(target)
          .writeList(sources, (source, to) -> to.writeLong(source));
    }
  }

  /**
   * Announces a clean-up before it removes anything: versions before {@code version} are no longer
   * readable, and a write that began before {@code orphanMillis} can no longer commit.
   */
  record Expire(long version, long orphanMillis) implements Action {
    @Override
    public int tag() {
      return 8;
    }

    @Override
    public void write(ByteWriter out) {
      out.writeUnsigned(version).writeUnsigned(orphanMillis);
    }
  }

  /**
   * Says that the commit replaces all rows, so that it conflicts with any change planned before it.
   */
  record Overwrite() implements Action {
    @Override
    public int tag() {
      return 9;
    }

    @Override
    public void write(ByteWriter out) {}
  }

  /** Sets the delta whole. Only checkpoints have it. */
  record SetDelta(DeltaState delta) implements Action {
    @Override
    public int tag() {
      return 10;
    }

    @Override
    public void write(ByteWriter out) {
      delta.write(out);
    }
  }

  /** Says that a stream has written all its batches up to this one, so that it repeats none. */
  record Progress(String stream, long batch) implements Action {
    @Override
    public int tag() {
      return 11;
    }

    @Override
    public void write(ByteWriter out) {
      out.writeString(stream).writeUnsigned(batch);
    }
  }

  /** Text that the user gave the commit. It changes no state. */
  record UserMetadata(String text) implements Action {
    @Override
    public int tag() {
      return 12;
    }

    @Override
    public void write(ByteWriter out) {
      out.writeString(text);
    }
  }

  /**
   * In a commit that several statements share and that replaces rows: the rows that were only
   * appended. It changes no state.
   *
   * @param positions counted from the first row that the commit adds to the delta
   */
  record Appended(RoaringBitmap positions) implements Action {
    @Override
    public int tag() {
      return 13;
    }

    @Override
    public void write(ByteWriter out) {
      DeletionVector.writeBitmap(positions, out);
    }
  }

  /** An action that a reader must not skip, so that its commit lists {@link #FEATURE}. */
  sealed interface OnPart extends Action {
    String FEATURE = "parts";
  }

  /**
   * Adds a part.
   *
   * @param added whether its segments enter the table with it, rather than being listed anew
   */
  record PutPart(LivePart part, boolean added) implements OnPart {
    @Override
    public int tag() {
      return 14;
    }

    @Override
    public void write(ByteWriter out) {
      part.write(out);
      out.writeBoolean(added);
    }
  }

  /** Takes a part out of the table, with its segments. Its file stays for older versions. */
  record RemovePart(long id) implements OnPart {
    @Override
    public int tag() {
      return 15;
    }

    @Override
    public void write(ByteWriter out) {
      out.writeLong(id);
    }
  }

  /** Deletes rows of a part's segments, or removes some of them, and leaves its file alone. */
  record PatchPart(long id, Map<Long, SegmentPatch> patches) implements OnPart {
    @Override
    public int tag() {
      return 16;
    }

    @Override
    public void write(ByteWriter out) {
      SegmentPatch.write(patches, out.writeLong(id));
    }
  }

  /** Reads the action with a tag; null if the tag is unknown. */
  static @Nullable Action read(int tag, ByteReader in) {
    return switch (tag) {
      case 1 -> new Define(checked(DefinitionFormat.read(in), in));
      case 2 -> new PutSegment(LiveSegment.read(in));
      case 3 -> new RemoveSegment(in.readLong());
      case 4 -> new DeleteRows(in.readLong(), DeletionVector.readBitmap(in));
      case 5 -> new AppendRows(in.readCount(TableDefinition.MAX_SEGMENT_ROWS), in.readBytes());
      case 6 -> new TrimDelta(DeltaState.Mark.read(in));
      case 7 -> new Move(in.readLong(), in.readId(), in.readList(ByteReader::readLong));
      case 8 -> new Expire(in.readUnsigned(), in.readUnsigned());
      case 9 -> new Overwrite();
      case 10 -> new SetDelta(DeltaState.read(in));
      case 11 -> new Progress(in.readString(), in.readUnsigned());
      case 12 -> new UserMetadata(in.readString());
      case 13 -> new Appended(DeletionVector.readBitmap(in));
      case 14 -> new PutPart(LivePart.read(in), in.readBoolean());
      case 15 -> new RemovePart(in.readLong());
      case 16 -> new PatchPart(in.readLong(), SegmentPatch.read(in));
      default -> null;
    };
  }

  /** Holds a stored definition to the rules that it was made under. */
  private static TableDefinition checked(TableDefinition definition, ByteReader in) {
    in.require(
        !definition.schema().columns().isEmpty() && StoredSchemaChecks.isSound(definition.schema()),
        "its fields make no sense");
    definition.keys().check(definition.schema());
    return definition;
  }
}
