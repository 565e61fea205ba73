package dev.upsertkafka.io.internal.read;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.upsertkafka.io.internal.read.Poll.Status;
import dev.upsertkafka.io.internal.row.ByteWriter;
import dev.upsertkafka.io.internal.table.SourceSpec;
import dev.upsertkafka.io.internal.table.Tables;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import org.apache.beam.sdk.util.CoderUtils;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.MockConsumer;
import org.apache.kafka.clients.consumer.OffsetResetStrategy;
import org.apache.kafka.common.PartitionInfo;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.TimeoutException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Covers the timing that a real broker cannot be made to show on demand. */
class PollerTest {
  private static final TopicPartition PARTITION = new TopicPartition("stock", 0);

  private Split split;
  private long now = 1;
  private boolean reachable = true;
  private boolean goes;
  private boolean goesDuringPosition;
  private final MockConsumer<byte[], byte[]> consumer =
      new MockConsumer<>(OffsetResetStrategy.NONE) {
        @Override
        public OptionalLong currentLag(TopicPartition partition) {
          return OptionalLong.of(0);
        }

        @Override
        public synchronized Map<TopicPartition, Long> endOffsets(Collection<TopicPartition> of) {
          if (!reachable) {
            throw new TimeoutException("no answer");
          }
          return super.endOffsets(of);
        }

        @Override
        public Map<TopicPartition, Long> endOffsets(Collection<TopicPartition> of, Duration wait) {
          awaitAnswer();
          return endOffsets(of);
        }

        @Override
        public synchronized long position(TopicPartition of, Duration wait) {
          if (goesDuringPosition) {
            awaitAnswer();
          }
          return position(of);
        }

        private void awaitAnswer() {
          if (goes) {
            updatePartitions("stock", List.of());
            throw new TimeoutException("no answer");
          }
        }
      };

  @Test
  void aPartitionThatWasNeverWrittenGoesIdleAndWakesWithAMessage() {
    Poller poller = poller(1000, 0);
    assertThat(status(poller.poll())).isEqualTo(Status.ACTIVE);
    now += 999;
    assertThat(poller.poll()).isNull();
    now += 1;
    assertThat(status(poller.poll())).isEqualTo(Status.IDLE);
    consumer.addRecord(new ConsumerRecord<>("stock", 0, 0, new byte[0], new byte[0]));
    assertThat(status(poller.poll())).isEqualTo(Status.ACTIVE);
  }

  @Test
  void backlogThatCameWhileTheReaderWasBlockedIsNotIdleness() {
    Poller poller = poller(1000, 0);
    poller.poll();
    consumer.updateEndOffsets(Map.of(PARTITION, 50L));
    now += 5000;
    assertThat(status(poller.poll())).isEqualTo(Status.ACTIVE);
  }

  @Test
  void aPartitionThatWasIdleAtTheCheckpointIsLookedAtFirst() {
    Poller before = poller(1000, 0);
    before.poll();
    now += 1000;
    assertThat(status(before.poll())).isEqualTo(Status.IDLE);
    consumer.updateEndOffsets(Map.of(PARTITION, 50L));
    Poller restored = new Poller(split, before.mark(), settings -> consumer, () -> now);
    assertThat(status(restored.poll())).isEqualTo(Status.ACTIVE);
  }

  @Test
  void aStopBeforeTheStartDoesNotMoveACursorBack() {
    assertThat(Cursor.starting(PARTITION, 500, 900, 100, 1).movedTo(500, 0, false, 1).next())
        .isEqualTo(500);
  }

  @Test
  void aTimeoutOfZeroTurnsIdlenessOff() {
    Poller poller = poller(0, 0);
    poller.poll();
    now += 3_600_000;
    assertThat(status(poller.poll())).isEqualTo(Status.ACTIVE);
  }

  @Test
  void aPartitionIsLoadingUntilItsFirstEndOffset() throws Exception {
    Poller poller = poller(1000, 1);
    assertThat(status(poller.poll())).isEqualTo(Status.LOADING);
    consumer.addRecord(new ConsumerRecord<>("stock", 0, 0, new byte[0], new byte[0]));
    assertThat(status(CoderUtils.clone(new PollCoder(), poller.poll()))).isEqualTo(Status.ACTIVE);
    assertThat(CoderUtils.clone(new ReaderMark.MarkCoder(), poller.mark()))
        .isEqualTo(poller.mark());
  }

  @Test
  void aBoundedReadFromAMarkWithNoStretchWatchesForGapsFromThere() throws Exception {
    ByteWriter stored = new ByteWriter().writeByte(1).writeUnsigned(7);
    stored.writeString("stock").writeUnsigned(0).writeSigned(5).writeSigned(9).writeSigned(9);
    stored.writeString("LOADING").writeSigned(now);
    ReaderMark mark = new ReaderMark.MarkCoder().unpack(stored.toByteArray());
    poller(0, 9, "scan.bounded.mode=latest-offset");

    ReaderMark resumed = new Poller(split, mark, settings -> consumer, () -> now).mark();
    assertThat(resumed.cursors())
        .containsExactly(Cursor.starting(PARTITION, 5, 9, 9, now).with(Stretch.first(5, true)));
    assertThat(CoderUtils.clone(new ReaderMark.MarkCoder(), resumed)).isEqualTo(resumed);
  }

  @Test
  void aBrokerThatFallsSilentIsAnError() {
    Poller poller = poller(0, 0);
    poller.poll();
    reachable = false;
    now += 20_000;
    assertThatThrownBy(poller::poll)
        .hasMessageContaining(
            "Cannot read topic 'stock' at localhost:1. The broker is unreachable");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aTopicOfAPatternMayGoWhileTheBrokerIsAskedAboutIt(boolean duringPosition) {
    Poller poller = byPattern();
    consumer.addRecord(new ConsumerRecord<>("stock", 0, 0, new byte[0], new byte[0]));
    goes = true;
    goesDuringPosition = duringPosition;
    now += 1000;
    assertThat(poller.poll().parts().get(0).messages()).hasSize(1);
    assertThat(status(poller.poll())).isEqualTo(Status.FINISHED);
    assertThat(poller.mark().cursors().get(0).next()).isEqualTo(1);
  }

  @Test
  void theLongestTimeoutAndIntervalDoNotOverflow() {
    consumer.updatePartitions("stock", List.of(new PartitionInfo("stock", 0, null, null, null)));
    String options = "-topic, topic-pattern=sto.*, scan.topic-partition-discovery.interval=";
    Poller poller = poller(Long.MAX_VALUE, 0, options + Long.MAX_VALUE);
    poller.poll();
    now += 3_600_000;
    assertThat(status(poller.poll())).isEqualTo(Status.ACTIVE);
    goes = true;
    now += 3_600_000;
    poller.poll();
    assertThat(status(poller.poll())).as("a deleted topic is noticed").isEqualTo(Status.FINISHED);
  }

  @Test
  void aTopicOfAPatternThatExistsAndGivesNoAnswerIsAnError() {
    Poller poller = byPattern();
    reachable = false;
    now += 1000;
    assertThatThrownBy(poller::poll).hasMessageContaining("The broker is unreachable");
  }

  private Poller byPattern() {
    now = 3_600_000;
    consumer.updatePartitions("stock", List.of(new PartitionInfo("stock", 0, null, null, null)));
    Poller poller = poller(1000, 0, "-topic, topic-pattern=sto.*");
    assertThat(status(poller.poll())).isEqualTo(Status.ACTIVE);
    return poller;
  }

  private Poller poller(long idleMillis, long end) {
    return poller(idleMillis, end, "scan.topic-partition-discovery.interval=0");
  }

  private Poller poller(long idleMillis, long end, String options) {
    consumer.updateEndOffsets(Map.of(PARTITION, end));
    SourceSpec spec = SourceSpec.of(Tables.stock(options));
    Scan scan = new Scan(spec.table(), spec.start(), spec.stop(), idleMillis);
    split = new Split(scan, 0, 1, List.of(Cursor.starting(PARTITION, 0, end, Cursor.NO_STOP, now)));
    return new Poller(split, ReaderMark.first(split), settings -> consumer, () -> now);
  }

  private static Status status(Poll poll) {
    return poll.parts().get(0).status();
  }
}
