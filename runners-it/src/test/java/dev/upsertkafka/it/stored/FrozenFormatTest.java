package dev.upsertkafka.it.stored;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.coders.Coder;
import org.apache.beam.sdk.io.Read;
import org.apache.beam.sdk.runners.TransformHierarchy;
import org.apache.beam.sdk.util.CoderUtils;
import org.junit.jupiter.api.Test;

/** A failure here means that running jobs could not be upgraded; see docs/compatibility.md. */
class FrozenFormatTest {
  /** After its length and its version: five polls, and one partition of topic "t". */
  private static final String MARK = "05" + "017400" + "060412" + "06414354495645" + "02";

  @Test
  void stepNamesAndStateIds() throws IOException {
    assertThat(StepNames.describe()).isEqualTo(Files.readString(StepNames.FILE));
  }

  @Test
  void codersBytes() throws IOException {
    assertThat(CoderBytes.describe()).isEqualTo(Files.readString(CoderBytes.FILE));
  }

  @Test
  void aReadersMark() throws IOException {
    checkMark(markCoder());
  }

  private static <T> void checkMark(Coder<T> coder) throws IOException {
    T mark = CoderUtils.decodeFromByteArray(coder, HexFormat.of().parseHex("1001" + MARK));

    assertThat(mark.toString())
        .contains("polls=5", "t-0, next=3, loadedAt=2, stop=9, status=ACTIVE, activeAt=1");
    assertThat(CoderUtils.encodeToByteArray(coder, mark))
        .asHexString()
        .isEqualToIgnoringCase("1001" + MARK);
    assertThatThrownBy(
            () -> CoderUtils.decodeFromByteArray(coder, HexFormat.of().parseHex("1002" + MARK)))
        .hasMessageContaining("later release");
  }

  private static Coder<?> markCoder() throws IOException {
    List<Coder<?>> coders = new ArrayList<>();
    StoredJob.OPERATORS
        .pipeline(1)
        .traverseTopologically(
            new Pipeline.PipelineVisitor.Defaults() {
              @Override
              public void leaveCompositeTransform(TransformHierarchy.Node step) {
                if (step.getTransform() instanceof Read.Unbounded<?> read) {
                  coders.add(read.getSource().getCheckpointMarkCoder());
                }
              }
            });
    return coders.get(0);
  }
}
