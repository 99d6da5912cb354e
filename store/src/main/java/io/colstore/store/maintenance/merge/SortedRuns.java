package io.colstore.store.maintenance.merge;

import io.colstore.store.data.type.Field;
import io.colstore.store.data.type.Value;
import io.colstore.store.format.column.RowSorter;
import io.colstore.store.format.log.LiveSegment;
import io.colstore.store.format.segment.KeyRange;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Segments as the fewest sorted runs: lists in which no segment's keys reach past the next one's
 * first.
 *
 * <p>Four segments, by their first and last keys, make two runs:
 *
 * <pre>
 * [1 ..... 10] [11 ..... 20] [21 ..... 30]
 *      [5 ..................... 25]
 * </pre>
 */
public final class SortedRuns {
  /** A segment with its first and last key. */
  record Member(LiveSegment segment, KeyRange keys) {
    boolean startsBefore(Value.Items key) {
      return RowSorter.compare(keys.first(), key) < 0;
    }
  }

  private static final Comparator<Member> BY_KEYS =
      Comparator.<Member, Value.Items>comparing(member -> member.keys.first(), RowSorter::compare)
          .thenComparing(member -> member.keys.last(), RowSorter::compare);

  private final List<List<Member>> sorted = new ArrayList<>();
  private final List<LiveSegment> unsorted = new ArrayList<>();

  /** Without a sort key, all segments are one run, in the order they were added. */
  public SortedRuns(Collection<LiveSegment> segments, List<Field> sortKey) {
    List<Member> members = new ArrayList<>();
    for (LiveSegment segment : segments) {
      KeyRange keys = sortKey.isEmpty() ? KeyRange.NONE : segment.info().range(sortKey);
      if (keys == null) {
        unsorted.add(segment);
      } else {
        members.add(new Member(segment, keys));
      }
    }
    members.sort(BY_KEYS);
    // Each joins the run that ends closest below it, so a large run is not torn apart by a small
    // one.
    NavigableMap<Value.Items, Deque<List<Member>>> byEnd = new TreeMap<>(RowSorter::compare);
    for (Member member : members) {
      Map.Entry<Value.Items, Deque<List<Member>>> below = byEnd.floorEntry(member.keys.first());
      List<Member> run = below == null ? new ArrayList<>() : below.getValue().removeFirst();
      if (below == null) {
        sorted.add(run);
      } else if (below.getValue().isEmpty()) {
        byEnd.remove(below.getKey());
      }
      run.add(member);
      byEnd.computeIfAbsent(member.keys.last(), _ -> new ArrayDeque<>()).addLast(run);
    }
    sorted.sort(Comparator.comparingLong(SortedRuns::rows));
  }

  /** The runs, from the smallest to the largest. */
  List<List<Member>> sorted() {
    return sorted;
  }

  /** The segments that were written under another sort key. */
  List<LiveSegment> unsorted() {
    return unsorted;
  }

  /** Every run, the largest first; each unsorted segment counts as a run of its own at the end. */
  public List<List<LiveSegment>> all() {
    return Stream.concat(
            sorted.reversed().stream().map(SortedRuns::segments), unsorted.stream().map(List::of))
        .toList();
  }

  /** All segments in the order of the sort key, or null unless they form one run. */
  public @Nullable List<LiveSegment> inOrder() {
    return unsorted.isEmpty() && sorted.size() == 1 ? segments(sorted.getFirst()) : null;
  }

  static List<LiveSegment> segments(List<Member> run) {
    return run.stream().map(Member::segment).toList();
  }

  static long rows(List<Member> run) {
    return run.stream().mapToLong(member -> member.segment.liveRows()).sum();
  }

  /**
   * Splits runs into groups whose key ranges do not overlap, at the segments that overlap nothing.
   * Those are left out.
   */
  static List<List<List<LiveSegment>>> overlapping(List<List<Member>> runs) {
    List<Map.Entry<Member, Integer>> members = new ArrayList<>();
    for (int run = 0; run < runs.size(); run++) {
      for (Member member : runs.get(run)) {
        members.add(Map.entry(member, run));
      }
    }
    members.sort(Map.Entry.comparingByKey(BY_KEYS));
    List<Map<Integer, List<LiveSegment>>> groups = new ArrayList<>(List.of(new TreeMap<>()));
    Value.Items end = null;
    for (int i = 0; i < members.size(); i++) {
      Member member = members.get(i).getKey();
      boolean overlaps =
          (end != null && member.startsBefore(end))
              || (i + 1 < members.size()
                  && members.get(i + 1).getKey().startsBefore(member.keys.last()));
      if (overlaps) {
        groups
            .getLast()
            .computeIfAbsent(members.get(i).getValue(), _ -> new ArrayList<>())
            .add(member.segment);
      } else if (!groups.getLast().isEmpty()) {
        groups.add(new TreeMap<>());
      }
      if (end == null || RowSorter.compare(member.keys.last(), end) > 0) {
        end = member.keys.last();
      }
    }
    return groups.stream()
        .filter(group -> !group.isEmpty())
        .map(group -> List.<List<LiveSegment>>copyOf(group.values()))
        .toList();
  }
}
