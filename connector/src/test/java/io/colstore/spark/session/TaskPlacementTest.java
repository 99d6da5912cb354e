package io.colstore.spark.session;

import static org.assertj.core.api.Assertions.assertThat;

import io.colstore.store.data.predicate.Predicate;
import io.colstore.store.format.segment.DeletionVector;
import io.colstore.store.format.segment.SegmentFile;
import io.colstore.store.read.scan.Slice;
import io.colstore.store.read.scan.SliceSource;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class TaskPlacementTest {
  private final TaskPlacement placement = new TaskPlacement();

  /** Executors and segments are one character each, and tasks are words. */
  private String assign(String executors, String tasks) {
    List<List<Slice>> slices =
        Stream.of(tasks.split(" "))
            .map(task -> task.chars().mapToObj(TaskPlacementTest::slice).toList())
            .toList();
    List<String> names = executors.chars().mapToObj(Character::toString).toList();
    return String.join("", placement.assign(slices, names).stream().flatMap(List::stream).toList());
  }

  private static Slice slice(int id) {
    return new Slice(
        new SliceSource.OfSegment(new SegmentFile(id), 8, DeletionVector.NONE),
        0,
        100,
        Predicate.TRUE);
  }

  @Test
  void aTaskGoesWhereMostOfItsRowsWent() {
    assertThat(assign("ABC", "123 456 789")).isEqualTo("ABC");
    assertThat(assign("ABC", "8")).isEqualTo("C");
    assertThat(assign("ABC", "345 1 79")).isEqualTo("BAC");
  }

  @Test
  void noExecutorGetsMoreThanItsShare() {
    assertThat(assign("AB", "1234")).isEqualTo("A");
    assertThat(assign("AB", "1 234")).isEqualTo("BA");
  }

  @Test
  void theSegmentsOfALostExecutorGoToTheIdlest() {
    assertThat(assign("ABC", "1 2 3")).isEqualTo("ABC");
    assertThat(assign("ACD", "1 2 3")).isEqualTo("ADC");
    assertThat(assign("", "1 2 3")).isEmpty();
  }
}
