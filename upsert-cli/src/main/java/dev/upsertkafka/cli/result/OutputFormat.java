package dev.upsertkafka.cli.result;

import java.util.Locale;

/** How rows are written on standard output. */
public enum OutputFormat {
  /** Aligned in a grid, for people. */
  TABLE,
  /** An object on each line. */
  JSON,
  /** The same, with timestamps in ISO 8601, and so with the offset of each instant. */
  JSON_ISO,
  /** RFC 4180, with a header, and line feeds alone. */
  CSV,
  /** The same, with no cell that a spreadsheet would run as a formula. */
  SPREADSHEET;

  /** As the command line spells it. */
  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
