package dev.upsertkafka.it.expression;

import java.util.List;
import java.util.regex.Pattern;

/** The disagreements of one kind. {@code covers.txt} has the notation. */
record Cover(Pattern pattern) {
  static List<Cover> all() {
    return Resources.lines("covers.txt").stream().map(Cover::parse).toList();
  }

  /** The three parts become one pattern over three lines, so that they can share groups. */
  private static Cover parse(String line) {
    return new Cover(
        Pattern.compile("(?:" + line.replaceAll(" Flink: | here: ", ").*\\\\n(?:") + ")"));
  }

  boolean covers(Comparison found) {
    return pattern.matcher(found.call() + "\n" + found.flink() + "\n" + found.ours()).lookingAt();
  }
}
