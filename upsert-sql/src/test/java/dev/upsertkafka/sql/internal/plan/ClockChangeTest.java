package dev.upsertkafka.sql.internal.plan;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ClockChangeTest {
  @ParameterizedTest
  @CsvSource({
    // Berlin's clocks go back at 01:00 UTC in October, and forward at 01:00 UTC in March.
    "60,  2025-10-25T23:30:00Z, 2025-10-25T23:59:59.999Z",
    "60,  2025-10-26T00:30:00Z, 2025-10-26T01:59:59.999Z",
    "30,  2025-10-26T00:10:00Z, 2025-10-26T01:29:59.999Z",
    "60,  2025-03-30T00:30:00Z, 2025-03-30T00:59:59.999Z",
    "180, 2025-03-30T00:30:00Z, 2025-03-30T00:59:59.999Z",
    "160, 2025-03-30T00:30:00Z, 2025-03-30T00:59:59.999Z"
  })
  void aWindowClosesAfterItsLastInstantWhichIsItsTime(int minutes, Instant row, Instant last) {
    Simulation job =
        Simulation.start(
            """
            SET 'table.local-time-zone' = 'Europe/Berlin';
            CREATE TABLE t (millis BIGINT, ts AS TO_TIMESTAMP_LTZ(millis, 3), WATERMARK FOR ts AS ts);
            SELECT window_time FROM TUMBLE(TABLE t, DESCRIPTOR(ts), INTERVAL '%d' MINUTE(3))
            GROUP BY window_start, window_end, window_time"""
                .formatted(minutes));
    job.table("t").add(row.toEpochMilli()).watermark(last.getEpochSecond());
    assertThat(job.settle().rows()).isEmpty();
    job.table("t").watermark(last.getEpochSecond() + 1);
    assertThat(job.settle().rows()).containsExactly(last.toString());
  }
}
