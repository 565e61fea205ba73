package dev.upsertkafka.sql.internal.function;

import dev.upsertkafka.sql.internal.function.Sql.Typing;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.Random;
import java.util.concurrent.ThreadLocalRandom;

/** Functions of numbers. Outside its domain a function gives NaN or an infinity, as in Flink. */
public final class MathFunctions {
  /** No number has digits further from the point, and rounding there would exhaust memory. */
  private static final int FURTHEST_DIGIT = 400;

  private MathFunctions() {}

  @Sql(value = "ABS", typing = Typing.FIRST)
  public static long abs(long x) {
    return x < 0 ? -x : x;
  }

  @Sql(value = "ABS", typing = Typing.FIRST)
  public static double abs(double x) {
    return Math.abs(x);
  }

  @Sql(value = "ABS", typing = Typing.FIRST)
  public static BigDecimal abs(BigDecimal x) {
    return x.abs();
  }

  @Sql(value = "SIGN", typing = Typing.FIRST)
  public static double sign(double x) {
    return Math.signum(x);
  }

  @Sql("$FLOOR")
  public static double floor(double x) {
    return Math.floor(x);
  }

  @Sql("$FLOOR")
  public static BigDecimal floor(BigDecimal x) {
    return x.setScale(0, RoundingMode.FLOOR);
  }

  @Sql("$CEIL")
  public static double ceil(double x) {
    return Math.ceil(x);
  }

  @Sql("$CEIL")
  public static BigDecimal ceil(BigDecimal x) {
    return x.setScale(0, RoundingMode.CEILING);
  }

  @Sql(value = "ROUND", typing = Typing.ROUNDED)
  public static BigDecimal round(BigDecimal x, int... digits) {
    return toDigits(x, digits, RoundingMode.HALF_UP);
  }

  @Sql(value = "ROUND", typing = Typing.ROUNDED)
  public static double round(double x, int... digits) {
    return Double.isFinite(x) ? round(BigDecimal.valueOf(x), digits).doubleValue() : x;
  }

  @Sql(value = "TRUNCATE", typing = Typing.ROUNDED)
  public static BigDecimal truncate(BigDecimal x, int... digits) {
    return toDigits(x, digits, RoundingMode.DOWN);
  }

  @Sql(value = "TRUNCATE", typing = Typing.ROUNDED)
  public static double truncate(double x, int... digits) {
    return Double.isFinite(x) ? truncate(BigDecimal.valueOf(x), digits).doubleValue() : x;
  }

  @Sql({"POWER", "POW"})
  public static double power(double base, double exponent) {
    return Math.pow(base, exponent);
  }

  @Sql("SQRT")
  public static double sqrt(double x) {
    return x == 0 ? 0 : Math.sqrt(x);
  }

  @Sql({"LN", "LOG"})
  public static double ln(double x) {
    return Math.log(x);
  }

  @Sql("LOG")
  public static double log(double base, double x) {
    return Math.log(x) / Math.log(base);
  }

  @Sql("LOG2")
  public static double log2(double x) {
    return log(2, x);
  }

  @Sql("LOG10")
  public static double log10(double x) {
    return Math.log10(x);
  }

  @Sql("ASIN")
  public static double asin(double x) {
    return Math.asin(x);
  }

  @Sql("ACOS")
  public static double acos(double x) {
    return Math.acos(x);
  }

  @Sql("SINH")
  public static double sinh(double x) {
    return Math.sinh(x);
  }

  @Sql("COSH")
  public static double cosh(double x) {
    return Math.cosh(x);
  }

  @Sql("TANH")
  public static double tanh(double x) {
    return Math.tanh(x);
  }

  @Sql("PI")
  public static double pi() {
    return Math.PI;
  }

  @Sql("E")
  public static double euler() {
    return Math.E;
  }

  @Sql(value = "BITAND", typing = Typing.COMMON)
  public static long bitAnd(long a, long b) {
    return a & b;
  }

  @Sql(value = "BITOR", typing = Typing.COMMON)
  public static long bitOr(long a, long b) {
    return a | b;
  }

  @Sql(value = "BITXOR", typing = Typing.COMMON)
  public static long bitXor(long a, long b) {
    return a ^ b;
  }

  @Sql(value = "BITNOT", typing = Typing.FIRST)
  public static long bitNot(long a) {
    return ~a;
  }

  @Sql(value = "RAND", deterministic = false)
  public static double rand() {
    return ThreadLocalRandom.current().nextDouble();
  }

  @Sql(value = "RAND", deterministic = false)
  public static double rand(CallSite site, long seed) {
    return seeded(site, seed).nextDouble();
  }

  @Sql(value = "RAND_INTEGER", deterministic = false)
  public static int randInteger(int bound) {
    return ThreadLocalRandom.current().nextInt(bound);
  }

  @Sql(value = "RAND_INTEGER", deterministic = false)
  public static int randInteger(CallSite site, long seed, int bound) {
    return seeded(site, seed).nextInt(bound);
  }

  private static Random seeded(CallSite site, long seed) {
    return site.remember(Long.toString(seed), Random.class, unused -> new Random(seed));
  }

  private static BigDecimal toDigits(BigDecimal x, int[] digits, RoundingMode mode) {
    int scale = digits.length == 0 ? 0 : Math.max(digits[0], -FURTHEST_DIGIT);
    return scale >= x.scale() ? x : x.setScale(scale, mode);
  }
}
