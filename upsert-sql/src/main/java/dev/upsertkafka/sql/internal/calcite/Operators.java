package dev.upsertkafka.sql.internal.calcite;

import dev.upsertkafka.io.internal.text.Spelling;
import dev.upsertkafka.sql.internal.function.Library;
import dev.upsertkafka.sql.internal.function.TextCasts;
import dev.upsertkafka.sql.internal.function.UserFunction;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.sql.SqlCall;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.sql.SqlFunction;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.sql.SqlFunctionCategory;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.sql.SqlIdentifier;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.sql.SqlKind;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.sql.SqlOperator;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.sql.SqlOperatorTable;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.sql.SqlSyntax;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.sql.fun.SqlBasicAggFunction;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.sql.fun.SqlLibraryOperators;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.sql.type.OperandTypes;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.sql.type.ReturnTypes;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.sql.validate.SqlNameMatcher;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.sql.validate.SqlNameMatchers;
import org.jspecify.annotations.Nullable;

/** The functions and operators that a query can name: the user's, then ours, then Calcite's. */
public final class Operators implements SqlOperatorTable {
  /** Calcite's scalar functions whose results are Flink's, or that the compiler makes so. */
  private static final Set<String> STANDARD =
      Set.of(
          ("ATAN ATAN2 CBRT CEIL COS COT DAYOFMONTH DAYOFWEEK DAYOFYEAR DEGREES EXP EXTRACT FLOOR "
                  + "HOUR INITCAP JSON_ARRAY JSON_EXISTS JSON_OBJECT JSON_QUERY JSON_VALUE MINUTE MOD "
                  + "MONTH NULLIF OVERLAY POSITION QUARTER RADIANS SECOND SIN SUBSTRING TAN "
                  + "TIMESTAMPADD TIMESTAMPDIFF TRIM WEEK YEAR CAST")
              .split(" ", -1));

  private final Map<String, UserFunction> userFunctions = new HashMap<>();
  private final Map<String, SqlOperator> made = new HashMap<>();

  Operators(Map<String, UserFunction> functions) {
    functions.forEach((name, function) -> userFunctions.put(upper(name), function));
    made.put(CastFunction.CAST.getName(), CastFunction.CAST);
    made.put(CastFunction.TRY_CAST.getName(), CastFunction.TRY_CAST);
  }

  /** Whether this upper-case name is that of a built-in function that is not Calcite's. */
  static boolean isOurs(String name) {
    return Conditional.NAMES.contains(name)
        || (!name.startsWith("$") && !Library.overloads(name).isEmpty());
  }

  /** The names of all built-in scalar functions, in a new set. */
  public static Set<String> scalarFunctions() {
    Set<String> names = new TreeSet<>(Library.names());
    names.addAll(Conditional.NAMES);
    names.addAll(STANDARD);
    names.add("TRY_CAST");
    return names;
  }

  /** Readies the function of a call, and refuses one that does not exist or cannot be used. */
  void admit(SqlCall call) {
    SqlIdentifier id = call.getOperator().getNameAsId();
    String name = String.join(".", id.names);
    List<SqlOperator> found = new ArrayList<>();
    try {
      UserFunction user = userFunctions.get(upper(name));
      if (user != null) {
        made.computeIfAbsent(upper(name), key -> operator(key, user));
      }
    } catch (IllegalArgumentException e) {
      throw new QueryFault("Function " + name + " cannot be used: " + e.getMessage() + ".", call);
    }
    lookupOperatorOverloads(id, null, SqlSyntax.FUNCTION, found, SqlNameMatchers.liberal());
    if (found.isEmpty()) {
      Set<String> known = scalarFunctions();
      known.addAll(userFunctions.keySet());
      known.addAll(List.of("COUNT", "SUM", "MIN", "MAX", "AVG", "ROW_NUMBER"));
      throw new QueryFault(
          "Unknown function " + TextCasts.quote(name) + "." + Spelling.suggestion(name, known),
          call);
    }
  }

  @Override
  public void lookupOperatorOverloads(
      SqlIdentifier id,
      @Nullable SqlFunctionCategory category,
      SqlSyntax syntax,
      List<SqlOperator> found,
      SqlNameMatcher matcher) {
    if (id.names.size() != 1) {
      return;
    }
    String name = upper(id.names.get(0));
    SqlOperator own =
        syntax.family == SqlSyntax.FUNCTION ? made.computeIfAbsent(name, Operators::builtIn) : null;
    if (own != null) {
      found.add(own);
      return;
    }
    List<SqlOperator> standard = new ArrayList<>();
    SqlStdOperatorTable.instance()
        .lookupOperatorOverloads(id, category, syntax, standard, SqlNameMatchers.liberal());
    standard.stream()
        .filter(op -> !(op instanceof SqlFunction) || op.isAggregator() || STANDARD.contains(name))
        .forEach(found::add);
  }

  @Override
  public List<SqlOperator> getOperatorList() {
    return List.copyOf(made.values());
  }

  private static SqlOperator operator(String name, UserFunction user) {
    return user instanceof UserFunction.Aggregate aggregate
        ? new UserAggregate(name, aggregate.function())
        : new UserScalar(name, user);
  }

  private static @Nullable SqlOperator builtIn(String name) {
    if (Conditional.NAMES.contains(name)) {
      return new Conditional(name);
    } else if (name.equals("ARRAY_AGG")) {
      return SqlLibraryOperators.ARRAY_AGG;
    } else if (name.equals("FIRST_VALUE") || name.equals("LAST_VALUE")) {
      // Flink takes these without OVER, and the planner has more to say on that than Calcite.
      return SqlBasicAggFunction.create(
          name, SqlKind.valueOf(name), ReturnTypes.ARG0_FORCE_NULLABLE, OperandTypes.ANY);
    }
    return isOurs(name) ? new LibraryFunction(name) : null;
  }

  private static String upper(String name) {
    return name.toUpperCase(Locale.ROOT);
  }
}
