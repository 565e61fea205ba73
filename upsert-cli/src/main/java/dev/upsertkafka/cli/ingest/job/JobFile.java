package dev.upsertkafka.cli.ingest.job;

import dev.upsertkafka.io.option.Option;
import dev.upsertkafka.io.option.Options;
import java.io.StringReader;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.yaml.snakeyaml.LoaderOptions;
import org.yaml.snakeyaml.Yaml;
import org.yaml.snakeyaml.error.Mark;
import org.yaml.snakeyaml.error.MarkedYAMLException;
import org.yaml.snakeyaml.error.YAMLException;
import org.yaml.snakeyaml.nodes.MappingNode;
import org.yaml.snakeyaml.nodes.Node;
import org.yaml.snakeyaml.nodes.NodeTuple;
import org.yaml.snakeyaml.nodes.ScalarNode;
import org.yaml.snakeyaml.nodes.SequenceNode;
import org.yaml.snakeyaml.nodes.Tag;

/**
 * Reads a job file and reports all of its faults at once. Values are taken as they are spelt, so a
 * password of {@code 0123} or {@code no} stays one. Variables are filled in after parsing, so their
 * text is never read as YAML.
 */
public final class JobFile {
  private static final List<String> SECTIONS = List.of("source", "sink", "route", "pipeline");

  private final String name;
  private final UnaryOperator<String> variables;
  private final List<String> problems = new ArrayList<>();

  private JobFile(String name, UnaryOperator<String> variables) {
    this.name = name;
    this.variables = variables;
  }

  /**
   * Reads the text of the file {@code name}.
   *
   * @param variables fills in a value's variables, or throws {@link IllegalArgumentException}
   * @throws IllegalArgumentException if the file is wrong
   */
  public static IngestJob parse(String name, String text, UnaryOperator<String> variables) {
    JobFile file = new JobFile(name, variables);
    Sections sections = file.sections(file.compose(text));
    if (!file.problems.isEmpty()) {
      throw new IllegalArgumentException(String.join("\n", file.problems));
    }
    return new IngestJob(sections);
  }

  /** The parser's exceptions quote the file, passwords included, so they are never passed on. */
  @SuppressWarnings("UnusedException")
  private @Nullable Node compose(String text) {
    try {
      return new Yaml(new LoaderOptions()).compose(new StringReader(text));
    } catch (MarkedYAMLException e) {
      Mark mark = e.getContextMark() == null ? e.getProblemMark() : e.getContextMark();
      Mark found = e.getProblemMark() == null ? mark : e.getProblemMark();
      boolean inScalar = String.valueOf(e.getContext()).contains("scanning");
      throw new IllegalArgumentException(
          place(inScalar ? mark : found)
              + "This is not valid YAML. Indent with spaces, put a space after each key's colon,"
              + " and put single quotes around a value that holds ': ' or starts with a symbol."
              + noBreakSpace(text));
    } catch (YAMLException e) {
      throw new IllegalArgumentException(
          name + " is not valid YAML: it holds a control character, or is too large.");
    }
  }

  /** Text that was copied from a web page looks right, and is not. */
  private static String noBreakSpace(String text) {
    Matcher space = Pattern.compile("(?m)^ *(?:- *)?(?:[\\w.-]+:)?\\u00A0").matcher(text);
    return space.find()
        ? " Note that line %d has a no-break space, which YAML takes for a letter."
            .formatted(text.substring(0, space.end()).lines().count())
        : "";
  }

  private Sections sections(@Nullable Node root) {
    if (!(root instanceof MappingNode)) {
      throw new IllegalArgumentException(name + " needs the sections 'source' and 'sink'.");
    }
    Map<String, NodeTuple> found = entries(root);
    found.forEach(
        (key, entry) -> {
          if (!SECTIONS.contains(key)) {
            report(
                entry.getKeyNode(),
                "Unknown section '" + key + "'. Supported: " + String.join(", ", SECTIONS) + ".");
          }
        });
    List<Option<?>> login =
        List.of(Keys.SOURCE_TYPE, Keys.HOSTNAME, Keys.USERNAME, Keys.PASSWORD, Keys.TABLES);
    return new Sections(
        section("source", found, Keys.SOURCE, login),
        section("sink", found, Keys.SINK, List.of(Keys.SINK_TYPE, Keys.SERVERS)),
        routes(found.get("route")),
        section("pipeline", found, Keys.PIPELINE, List.of()));
  }

  private Map<String, String> section(
      String title, Map<String, NodeTuple> found, List<Option<?>> keys, List<Option<?>> required) {
    NodeTuple entry = found.get(title);
    if (entry == null && !required.isEmpty()) {
      problems.add(name + ": The section '" + title + "' is required.");
    }
    return entry == null ? Map.of() : values(title, entry.getValueNode(), keys, required);
  }

  private List<Map<String, String>> routes(@Nullable NodeTuple entry) {
    List<Map<String, String>> routes = new ArrayList<>();
    if (entry != null && entry.getValueNode() instanceof SequenceNode list) {
      for (Node route : list.getValue()) {
        routes.add(values("route", route, Keys.ROUTE, List.of(Keys.SOURCE_TABLE, Keys.SINK_TABLE)));
      }
    } else if (entry != null && !isBlank(entry.getValueNode())) {
      report(entry.getValueNode(), "'route' must be a list: start each route with '- '.");
    }
    return routes;
  }

  private Map<String, String> values(
      String title, Node section, List<Option<?>> keys, List<Option<?>> required) {
    Map<String, NodeTuple> entries = entries(section);
    Map<String, String> values = new LinkedHashMap<>();
    entries.forEach(
        (key, entry) -> {
          try {
            String text = variables.apply(text(key, entry.getValueNode()));
            values.put(key, text);
            for (String problem : Options.of(Map.of(key, text)).problems(keys, List.of())) {
              report(entry.getKeyNode(), problem);
            }
          } catch (IllegalArgumentException e) {
            report(entry.getKeyNode(), String.valueOf(e.getMessage()));
          }
        });
    for (Option<?> option : required) {
      if (!entries.containsKey(option.key())) {
        report(section, "'" + title + "' needs the option '" + option.key() + "'.");
      }
    }
    return values;
  }

  private static String text(String key, Node node) {
    if (!(node instanceof ScalarNode scalar)) {
      throw new IllegalArgumentException(
          "Option '" + key + "' takes one value. Quote it if it starts with '[' or '{'.");
    } else if (isBlank(node) || !node.getTag().startsWith(Tag.PREFIX)) {
      throw new IllegalArgumentException(
          "Option '"
              + key
              + "' has no plain value. Quote one that is empty or starts with a symbol.");
    }
    return scalar.getValue();
  }

  private Map<String, NodeTuple> entries(Node node) {
    Map<String, NodeTuple> entries = new LinkedHashMap<>();
    if (node instanceof MappingNode mapping) {
      for (NodeTuple entry : mapping.getValue()) {
        if (!(entry.getKeyNode() instanceof ScalarNode key) || !key.getValue().matches("[^:=]+")) {
          // Such a key may well hold its value.
          report(entry.getKeyNode(), "Expected 'key: value', with a space after the colon.");
        } else if (entries.put(key.getValue(), entry) != null) {
          report(key, "'" + key.getValue() + "' is given twice.");
        }
      }
    } else if (!isBlank(node)) {
      report(node, "Expected lines of 'key: value'.");
    }
    return entries;
  }

  private static boolean isBlank(Node node) {
    return node instanceof ScalarNode scalar && scalar.isPlain() && scalar.getValue().isEmpty();
  }

  private void report(Node node, String problem) {
    problems.add(place(node.getStartMark()) + problem);
  }

  private String place(@Nullable Mark mark) {
    return name + (mark == null ? "" : ", line " + (mark.getLine() + 1)) + ": ";
  }
}
