package dev.upsertkafka.it.stored;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.upsertkafka.it.support.Savepoints;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Writes the frozen files that are missing, and never one that exists. Its name keeps it out of the
 * build; see docs/compatibility.md.
 */
class Regenerate {
  @Test
  void namesAndBytes() throws IOException {
    if (Files.notExists(StepNames.FILE)) {
      Files.writeString(StepNames.FILE, StepNames.describe());
    }
    if (Files.notExists(CoderBytes.FILE)) {
      Files.writeString(CoderBytes.FILE, CoderBytes.describe());
    }
  }

  @Test
  void savepoints(@TempDir Path folder) throws IOException {
    for (StoredJob job : List.of(StoredJob.OPERATORS, StoredJob.KEYS)) {
      if (Files.notExists(job.savepoint())) {
        save(job, Files.createTempDirectory(folder, "job"));
      }
    }
  }

  private static void save(StoredJob stored, Path folder) throws IOException {
    try (StoredTopics topics = new StoredTopics(stored)) {
      stored.input().forEach(topics::send);
      Savepoints.take(
          stored.pipeline(StoredJob.SHARDS),
          () -> topics.written().equals(stored.written()),
          folder);
    }
    Files.createDirectory(stored.savepoint());
    for (Path file : filesIn(folder)) {
      Files.writeString(
          stored.savepoint().resolve(file.getFileName()), withoutPath(file, folder), ISO_8859_1);
    }
  }

  /** Flink names each piece of inlined state by a path, which it never opens. */
  private static String withoutPath(Path file, Path folder) throws IOException {
    String path = "file:" + folder;
    String bytes = Files.readString(file, ISO_8859_1).replace(path, "_".repeat(path.length()));
    assertThat(bytes)
        .doesNotContain("file:", "127.0.0.1", System.getProperty("java.io.tmpdir") + "/");
    return bytes;
  }

  private static List<Path> filesIn(Path folder) throws IOException {
    try (Stream<Path> all = Files.walk(folder)) {
      return all.filter(Files::isRegularFile).toList();
    }
  }
}
