package io.colstore.store.data.type;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.colstore.store.error.ColstoreException;
import java.time.LocalDate;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TypeWideningTest {
  private static final long LAST_DAY = Long.MAX_VALUE / TimeUnit.DAYS.toMicros(1);

  private static Value.Scalar toTimestamp(long day) {
    return TypeWidening.apply(
        Type.Primitive.DATE, Type.Primitive.TIMESTAMP_NTZ, new Value.OfLong(day));
  }

  @ParameterizedTest
  @ValueSource(ints = {1, -1})
  void aDateBeyondEveryTimestampIsRefusedByName(int sign) {
    assertThat(toTimestamp(sign * LAST_DAY))
        .isEqualTo(new Value.OfLong(TimeUnit.DAYS.toMicros(sign * LAST_DAY)));
    long beyond = sign * (LAST_DAY + 1);
    assertThatThrownBy(() -> toTimestamp(beyond))
        .isInstanceOf(ColstoreException.class)
        .hasMessageContainingAll(
            LocalDate.ofEpochDay(beyond).toString(), "TIMESTAMP_NTZ", "Restore the table");
  }
}
