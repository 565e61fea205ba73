package dev.upsertkafka.it.expression;

import static java.util.Objects.requireNonNull;

import dev.upsertkafka.io.format.DataType;
import dev.upsertkafka.it.expression.Call.Argument;
import dev.upsertkafka.sql.internal.syntax.TypeParser;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The edge values of {@code values.txt}, by the name of the holes that they fill. */
final class Pools {
  private final Map<String, List<Argument>> pools = new HashMap<>();

  Pools() {
    for (String line : Resources.lines("values.txt")) {
      String[] sides = line.split(" = ", 2);
      String[] nameAndType = sides[0].split(" ", 2);
      List<Argument> pool = new ArrayList<>();
      for (String literal : (sides[1] + " ; NULL").split(" ; ", -1)) {
        pool.add(argument(literal, nameAndType[1]));
      }
      pools.put(nameAndType[0], pool);
    }
  }

  List<Argument> get(String name) {
    return requireNonNull(pools.get(name), name);
  }

  /** A literal gets a cast only if it needs one, since users write none. */
  private static Argument argument(String literal, String typeName) {
    DataType type = TypeParser.parse(typeName);
    Argument plain = OurEngine.argument(literal);
    boolean fits =
        plain.type().equals(type)
            || (plain.type().kind() == DataType.Kind.VARCHAR && type.equals(DataType.STRING));
    return fits && plain.value() != null
        ? new Argument(literal, type, plain.value())
        : OurEngine.argument("CAST(" + literal + " AS " + typeName + ")");
  }
}
