package io.colstore.store.write.commit;

import static java.util.Objects.requireNonNull;

import io.colstore.store.format.log.Action;
import io.colstore.store.format.log.LivePart;
import io.colstore.store.format.log.LiveSegment;
import io.colstore.store.format.log.SegmentPatch;
import io.colstore.store.format.log.Segments;
import io.colstore.store.format.log.SnapshotBuilder;
import io.colstore.store.format.segment.DeletionVector;
import io.colstore.store.io.Storage;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/**
 * What a draft does to the parts of a table. A few changes to a part are patches in the log. Its
 * file is written again only once they have become many, and loose segments go into parts once they
 * would fill two.
 *
 * <p>Work that earlier commits have made due falls to whichever comes next, a part at a time. So no
 * writer keeps losing the race for a version because it alone has a part to write.
 */
final class PartChanges {
  /** A part is written again once more than one in so many of a full part's segments is patched. */
  private static final int PATCHED_SHARE = 32;

  /** Or once the patches take this much of each checkpoint. */
  private static final long MAX_PATCH_BYTES = 64 << 10;

  private final Storage storage;
  private final Segments parent;
  private final CommitDraft draft;
  private final SnapshotBuilder state;

  /** By part and then by segment. They become actions when the draft ends. */
  private final Map<Long, Map<Long, SegmentPatch>> patches = new LinkedHashMap<>();

  private @Nullable Segments planned;
  private boolean cleared;

  PartChanges(Storage storage, Segments parent, CommitDraft draft, SnapshotBuilder state) {
    this.storage = storage;
    this.parent = parent;
    this.draft = draft;
    this.state = state;
  }

  /** Says which version the segments are from that the draft will be asked about. */
  void plannedOn(Segments base) {
    planned = base;
  }

  /** A segment of one of the parent's parts, as the draft has left it; null if there is none. */
  @Nullable LiveSegment segment(long id) {
    LivePart part = cleared ? null : parent.partOf(id, planned);
    LiveSegment before = part == null ? null : part.segment(storage, id);
    if (part == null || before == null) {
      return null;
    }
    SegmentPatch patch = patches.getOrDefault(part.id(), Map.of()).get(id);
    return patch == null ? before : patch.apply(before);
  }

  /** Deletes live rows of such a segment. */
  void delete(long id, RoaringBitmap positions) {
    LiveSegment segment = requireNonNull(segment(id));
    if (!segment.hasLive(positions)) {
      throw new IllegalStateException("A deletion does not fit version " + draft.version());
    }
    LivePart part = requireNonNull(parent.partOf(id, planned));
    Map<Long, SegmentPatch> own = patches.computeIfAbsent(part.id(), _ -> new HashMap<>());
    SegmentPatch before = own.getOrDefault(id, part.patches().get(id));
    int rows = positions.getCardinality();
    own.put(
        id,
        new SegmentPatch(
            rows + (before == null ? 0 : before.rowsLost()),
            rows == segment.liveRows() ? null : segment.deletions().plus(positions)));
  }

  /** Removes every part. */
  void clear() {
    cleared = true;
    patches.clear();
    List.copyOf(state.parts().keySet()).forEach(id -> draft.add(new Action.RemovePart(id)));
  }

  boolean isEmpty() {
    return patches.isEmpty();
  }

  /** Turns the changes into actions, and writes the parts that are due. */
  void finish() {
    patches.forEach(this::finish);
    if (!cleared) {
      int maxPatches = maxPatches();
      parent.parts().values().stream()
          .filter(part -> part.patches().size() > maxPatches || part.patchBytes() > MAX_PATCH_BYTES)
          .map(part -> state.parts().get(part.id()))
          .filter(Objects::nonNull)
          .findFirst()
          .ifPresent(this::rewrite);
      packLoose();
    }
  }

  private void finish(long id, Map<Long, SegmentPatch> own) {
    own.replaceAll(
        (_, patch) -> {
          DeletionVector deletions = patch.deletions();
          return deletions != null && deletions.outgrowsLog()
              ? new SegmentPatch(patch.rowsLost(), draft.spill(deletions))
              : patch;
        });
    LivePart part = requireNonNull(state.parts().get(id)).with(own, draft.version());
    if (part.size() == 0) {
      draft.add(new Action.RemovePart(id));
    } else if (own.size() > maxPatches()) {
      rewrite(part);
    } else {
      draft.add(new Action.PatchPart(id, own));
    }
  }

  private static int maxPatches() {
    return PartWriter.capacity() / PATCHED_SHARE + 1;
  }

  /** Writes again each part whose file still tells of a segment that has left the table. */
  void purge() {
    for (LivePart part : parent.parts().values()) {
      if (part.hasRemovals()) {
        draft.putInParts(take(part), false);
      }
    }
  }

  /** Writes a part again without its patches. One that has become small takes another in. */
  private void rewrite(LivePart part) {
    List<LiveSegment> segments = new ArrayList<>(take(part));
    int half = PartWriter.capacity() / 2;
    if (part.size() <= half) {
      state.parts().values().stream()
          .filter(other -> other.size() <= half && !patches.containsKey(other.id()))
          .findFirst()
          .ifPresent(other -> segments.addAll(0, take(other)));
    }
    draft.putInParts(segments, false);
  }

  private List<LiveSegment> take(LivePart part) {
    draft.add(new Action.RemovePart(part.id()));
    return part.segments(storage).toList();
  }

  /** The newest stay loose, since they are the next to be merged. */
  private void packLoose() {
    int capacity = PartWriter.capacity();
    if (parent.loose().size() <= 2 * capacity) {
      return;
    }
    List<LiveSegment> old =
        state.loose().values().stream()
            .filter(segment -> parent.loose().containsKey(segment.id()))
            .toList();
    List<LiveSegment> packed = old.subList(0, Math.max(0, old.size() / capacity - 1) * capacity);
    packed.forEach(segment -> draft.add(new Action.RemoveSegment(segment.id())));
    draft.putInParts(packed, false);
  }
}
