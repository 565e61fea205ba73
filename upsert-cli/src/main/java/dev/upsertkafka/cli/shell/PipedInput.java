package dev.upsertkafka.cli.shell;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.upsertkafka.cli.terminal.UsageException;
import dev.upsertkafka.sql.internal.script.ClientInput;
import dev.upsertkafka.sql.internal.syntax.ScriptEncoding;
import java.io.BufferedInputStream;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Statements from a pipe or a file, each given as soon as it is whole. */
final class PipedInput implements Keyboard {
  private final BufferedInputStream in;
  private final CompletableFuture<Void> stop;
  private @Nullable BufferedReader reader;
  private Charset charset = UTF_8;

  PipedInput(InputStream in, CompletableFuture<Void> stop) {
    this.in = new BufferedInputStream(in);
    this.stop = stop;
  }

  @Override
  public @Nullable ClientInput next() {
    // A read from a pipe cannot be interrupted, so it is left behind on another thread.
    CompletableFuture<String> text = CompletableFuture.supplyAsync(this::read);
    CompletableFuture.anyOf(text, stop).join();
    return stop.isDone() || text.join().isEmpty() ? null : ClientInput.of(text.join());
  }

  @Override
  public void close() {}

  private String read() {
    StringBuilder text = new StringBuilder();
    try {
      BufferedReader lines = reader();
      for (String line = lines.readLine(); line != null; line = lines.readLine()) {
        text.append(line).append('\n');
        boolean mayEnd = line.contains(";") || text.length() == line.length() + 1;
        if (mayEnd && ClientInput.of(text.toString()).isComplete()) {
          break;
        }
      }
    } catch (CharacterCodingException e) {
      throw new UsageException("Standard input is not " + charset + ".", e);
    } catch (IOException e) {
      throw new UsageException("Cannot read standard input: " + e.getMessage(), e);
    }
    return text.toString();
  }

  /** Made at the first read, since it waits for the bytes that tell the encoding. */
  private BufferedReader reader() throws IOException {
    if (reader == null) {
      in.mark(4);
      charset = ScriptEncoding.detect(in.readNBytes(4));
      in.reset();
      reader = new BufferedReader(new InputStreamReader(in, charset.newDecoder()));
    }
    return reader;
  }
}
