package dev.upsertkafka.cli.result;

import dev.upsertkafka.cli.terminal.Screen;
import dev.upsertkafka.io.format.DataType;
import dev.upsertkafka.sql.internal.script.RowLayout;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** Prints the rows of one result, a batch at a time, in an {@link OutputFormat}. */
final class RowPrinter {
  /** Columns that grow need a new heading, so they grow by more than they must. */
  private static final int PERCENT_TO_SPARE = 50;

  private final List<DataType.Field> columns;
  private final DataType rowType;
  private final Cells cells;
  private final OutputFormat format;
  private final Screen screen;
  private final Grid grid;
  private boolean started;

  RowPrinter(List<DataType.Field> columns, RowLayout layout, OutputFormat format, Screen screen) {
    this.columns = columns;
    this.rowType = DataType.row(columns);
    this.cells = new Cells(layout, format);
    this.format = format;
    this.screen = screen;
    this.grid = newGrid();
  }

  /** Prints some rows, which more may follow. */
  void print(List<@Nullable Object[]> rows) {
    if (rows.isEmpty()) {
      return;
    }
    List<String> lines = new ArrayList<>();
    switch (format) {
      case TABLE -> {
        List<List<String>> shown = shown(rows);
        if (grid.widenFor(shown, PERCENT_TO_SPARE) || !started) {
          lines.addAll(grid.head());
        }
        shown.forEach(row -> lines.add(grid.line(row)));
      }
      case JSON, JSON_ISO -> rows.forEach(row -> lines.add(cells.json(row, rowType)));
      case CSV, SPREADSHEET -> {
        if (!started) {
          lines.add(csvHeader());
        }
        rows.forEach(row -> lines.add(String.join(",", spell(row, cells::csv))));
      }
    }
    started = true;
    send(lines);
  }

  /** Says that no more rows follow. */
  void end() {
    if (format == OutputFormat.TABLE) {
      send(started ? List.of(grid.rule()) : grid.head());
    } else if ((format == OutputFormat.CSV || format == OutputFormat.SPREADSHEET) && !started) {
      send(List.of(csvHeader()));
    }
  }

  /** The lines of a grid that has only these rows. */
  List<String> draw(List<@Nullable Object[]> rows) {
    return newGrid().whole(shown(rows));
  }

  void send(List<String> lines) {
    screen.data(String.join("\n", lines) + "\n");
  }

  private Grid newGrid() {
    return new Grid(
        columns.stream().map(DataType.Field::name).toList(),
        column ->
            switch (columns.get(column).type().kind()) {
              case TINYINT, SMALLINT, INT, BIGINT, FLOAT, DOUBLE, DECIMAL -> true;
              default -> false;
            });
  }

  private String csvHeader() {
    return String.join(",", columns.stream().map(each -> cells.csvText(each.name())).toList());
  }

  private List<List<String>> shown(List<@Nullable Object[]> rows) {
    return rows.stream().map(row -> spell(row, cells::shown)).toList();
  }

  private List<String> spell(
      @Nullable Object[] row, BiFunction<@Nullable Object, DataType, String> spelling) {
    List<String> texts = new ArrayList<>(columns.size());
    for (int i = 0; i < columns.size(); i++) {
      texts.add(spelling.apply(row[i], columns.get(i).type()));
    }
    return texts;
  }
}
