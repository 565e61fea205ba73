package dev.upsertkafka.it.expression;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toList;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.Function;

/** What both engines made of one call. */
record Comparison(Call call, Outcome flink, Outcome ours) {
  /** Flink caches 300 compiled classes, and each thread's job should find its own there. */
  private static final int QUERIES_PER_JOB = 120;

  private static final int THREADS = 2;

  /** Computes the calls on both engines. Equal calls count once. */
  static List<Comparison> of(List<Call> calls) throws InterruptedException, ExecutionException {
    List<Callable<List<Comparison>>> jobs = new ArrayList<>();
    for (List<Call> inZone : group(calls, call -> call.query().zone())) {
      List<List<Call>> queries = group(inZone, Call::query);
      for (int i = 0; i < queries.size(); i += QUERIES_PER_JOB) {
        List<List<Call>> job = queries.subList(i, Math.min(queries.size(), i + QUERIES_PER_JOB));
        jobs.add(() -> run(job));
      }
    }
    ExecutorService threads = Executors.newFixedThreadPool(THREADS);
    try {
      List<Comparison> comparisons = new ArrayList<>();
      for (Future<List<Comparison>> job : threads.invokeAll(jobs)) {
        comparisons.addAll(job.get());
      }
      return comparisons;
    } finally {
      threads.shutdown();
    }
  }

  boolean agrees() {
    return flink.agreesWith(ours);
  }

  @Override
  public String toString() {
    return call + "\n    Flink: " + flink + "\n    here:  " + ours;
  }

  private static List<Comparison> run(List<List<Call>> queries) throws Exception {
    List<List<Outcome>> flink = FlinkEngine.compute(queries);
    List<Comparison> comparisons = new ArrayList<>();
    for (int i = 0; i < queries.size(); i++) {
      List<Call> calls = queries.get(i);
      List<Outcome> ours = OurEngine.compute(calls);
      if (flink.get(i).size() != calls.size()) {
        throw new AssertionError("Flink gave " + flink.get(i) + " for " + calls);
      }
      for (int row = 0; row < calls.size(); row++) {
        comparisons.add(new Comparison(calls.get(row), flink.get(i).get(row), ours.get(row)));
      }
    }
    return comparisons;
  }

  private static List<List<Call>> group(List<Call> calls, Function<Call, Object> key) {
    return List.copyOf(
        calls.stream().distinct().collect(groupingBy(key, LinkedHashMap::new, toList())).values());
  }
}
