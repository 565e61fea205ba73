package dev.upsertkafka.sql.internal.function;

import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** The index of the built-in functions. */
public final class Library {
  private static final Map<String, List<Method>> OVERLOADS =
      index(
          Arithmetic.class,
          Casts.class,
          CollectionFunctions.class,
          Comparisons.class,
          EncodingFunctions.class,
          JsonBuilders.class,
          JsonPaths.class,
          MathFunctions.class,
          PatternFunctions.class,
          TextFunctions.class,
          TimeArithmetic.class,
          TimeFunctions.class,
          UserMethod.class);

  private Library() {}

  /** The methods that {@link Sql} declares under a name, in an order that never changes. */
  public static List<Method> overloads(String name) {
    return OVERLOADS.getOrDefault(name, List.of());
  }

  /** The names that a query can call. */
  public static List<String> names() {
    return OVERLOADS.keySet().stream().filter(name -> !name.startsWith("$")).toList();
  }

  /** Every method, those of operators too. */
  public static List<Method> methods() {
    return OVERLOADS.values().stream().flatMap(List::stream).distinct().toList();
  }

  private static Map<String, List<Method>> index(Class<?>... classes) {
    Map<String, List<Method>> overloads = new TreeMap<>();
    for (Class<?> type : classes) {
      for (Method method : type.getDeclaredMethods()) {
        Sql declaration = method.getAnnotation(Sql.class);
        for (String name : declaration == null ? new String[0] : declaration.value()) {
          overloads.computeIfAbsent(name, unused -> new ArrayList<>()).add(method);
        }
      }
    }
    overloads.values().forEach(methods -> methods.sort(Comparator.comparing(Method::toString)));
    return overloads;
  }
}
