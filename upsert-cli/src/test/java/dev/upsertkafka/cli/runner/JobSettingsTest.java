package dev.upsertkafka.cli.runner;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.util.List;
import java.util.Map;
import org.apache.beam.runners.direct.DirectOptions;
import org.apache.beam.runners.flink.FlinkPipelineOptions;
import org.apache.beam.runners.flink.FlinkRunner;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class JobSettingsTest {
  @ParameterizedTest
  @CsvSource({
    "parallelism.default, 3, parallelism, 3",
    "pipeline.max-parallelism, 64, maxParallelism, 64",
    "state.backend, rocksdb, stateBackend, rocksdb",
    "state.backend.type, hashmap, stateBackend, hashmap",
    "execution.checkpointing.mode, exactly_once, checkpointingMode, EXACTLY_ONCE",
    "execution.checkpointing.interval, 1 s, checkpointingInterval, 1000",
    "execution.checkpointing.interval, 0, checkpointingInterval, -1",
    "execution.checkpointing.interval, 9223372036854775807 ms, checkpointingInterval, -1",
    "execution.checkpointing.timeout, 2min, checkpointTimeoutMillis, 120000",
    "execution.checkpointing.min-pause, 500ms, minPauseBetweenCheckpoints, 500"
  })
  void aSettingBecomesAnOption(String key, String value, String option, String converted) {
    assertThat(JobSettings.of(Map.of(key, value)))
        .isEqualTo(new JobSettings(Map.of(option, converted), Map.of(), List.of()));
  }

  @Test
  void otherSettingsArePassedOnReportedOrLeftToTheSqlLibrary() {
    assertThat(
            JobSettings.of(
                Map.of(
                    "restart-strategy.type", "fixed-delay",
                    "execution.checkpointing.dir", "/somewhere",
                    "table.local-time-zone", "UTC")))
        .isEqualTo(
            new JobSettings(
                Map.of(),
                Map.of("restart-strategy.type", "fixed-delay"),
                List.of("execution.checkpointing.dir")));
  }

  @ParameterizedTest
  @CsvSource({
    "execution.checkpointing.mode, AT_LEAST_ONCE",
    "parallelism.default, none",
    "state.backend.type, forst"
  })
  void aValueThatCannotBeHonouredIsRefused(String key, String value) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> JobSettings.of(Map.of(key, value)))
        .withMessageContainingAll(key, value);
  }

  @Test
  void flinkIsTheDefaultAndAChosenOptionWins() {
    FlinkPipelineOptions options =
        RunnerOptions.with(Map.of("objectReuse", "false")).as(FlinkPipelineOptions.class);

    assertThat(options.getRunner()).isEqualTo(FlinkRunner.class);
    assertThat(options.isStreaming()).isTrue();
    assertThat(options.getCheckpointingInterval()).isEqualTo(10_000);
    assertThat(options.getObjectReuse()).isFalse();
  }

  @Test
  void theDirectRunnerTakesTheParallelismAndDropsItsChecks() {
    DirectOptions options =
        RunnerOptions.with(Map.of("runner", "direct", "parallelism", "5")).as(DirectOptions.class);

    assertThat(options.getTargetParallelism()).isEqualTo(5);
    assertThat(options.isEnforceImmutability()).isFalse();
    assertThat(options.isEnforceEncodability()).isFalse();
  }
}
