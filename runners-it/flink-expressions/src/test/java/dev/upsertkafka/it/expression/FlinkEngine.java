package dev.upsertkafka.it.expression;

import dev.upsertkafka.io.format.DataType;
import dev.upsertkafka.it.expression.Call.Argument;
import dev.upsertkafka.it.expression.Call.Query;
import java.lang.reflect.Array;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.flink.api.common.functions.FlatMapFunction;
import org.apache.flink.api.common.functions.MapFunction;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.dag.Transformation;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.runtime.client.JobExecutionException;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.transformations.OneInputTransformation;
import org.apache.flink.table.api.DataTypes;
import org.apache.flink.table.api.Table;
import org.apache.flink.table.api.bridge.java.StreamTableEnvironment;
import org.apache.flink.table.runtime.operators.CodeGenOperatorFactory;
import org.apache.flink.table.runtime.typeutils.ExternalTypeInfo;
import org.apache.flink.table.types.logical.utils.LogicalTypeParser;
import org.apache.flink.table.types.utils.TypeConversions;
import org.apache.flink.types.Row;
import org.apache.flink.util.Collector;

/**
 * Computes calls with Flink SQL, many queries to a job on a mini cluster.
 *
 * <p>Each query is a branch of the job: a feed of rows, the operators that Flink's planner made,
 * and a recorder. They are chained, so a row that fails throws in its feed, which notes that and
 * goes on to the next row.
 */
final class FlinkEngine {
  private static final ClassLoader LOADER = FlinkEngine.class.getClassLoader();
  private static final Map<String, String> SETTINGS =
      Map.of(
          "parallelism.default", "1",
          "pipeline.object-reuse", "true",
          "rest.bind-address", "127.0.0.1",
          "rest.address", "127.0.0.1",
          "jobmanager.bind-host", "127.0.0.1",
          "taskmanager.bind-host", "127.0.0.1");

  /** The job runs in this process, and its functions find their branches here. */
  private static final Map<Integer, Branch> BRANCHES = new ConcurrentHashMap<>();

  private static final AtomicInteger NEXT_BRANCH = new AtomicInteger();

  private FlinkEngine() {}

  private record Branch(List<Row> rows, List<Outcome> outcomes) {}

  private record Feed(int branch) implements FlatMapFunction<Long, Row> {
    @Override
    public void flatMap(Long start, Collector<Row> out) {
      for (Row row : BRANCHES.get(branch).rows()) {
        try {
          out.collect(row);
        } catch (RuntimeException | AssertionError e) {
          BRANCHES.get(branch).outcomes().add(Outcome.Failure.of(e));
        }
      }
    }
  }

  private record Recorder(int branch, String type) implements MapFunction<Row, Boolean> {
    @Override
    public Boolean map(Row row) {
      return BRANCHES.get(branch).outcomes().add(Outcome.Value.of(row.getField(0), type));
    }
  }

  /** The outcomes of each query's calls. All queries have one time zone. */
  static List<List<Outcome>> compute(List<List<Call>> queries) throws Exception {
    try {
      return runJob(queries);
    } catch (JobExecutionException e) {
      // An operator failed as it started, before any row. Halving the job finds its query.
      if (queries.size() == 1) {
        return List.of(Collections.nCopies(queries.get(0).size(), Outcome.Failure.of(e)));
      }
      int half = queries.size() / 2;
      List<List<Outcome>> outcomes = new ArrayList<>(compute(queries.subList(0, half)));
      outcomes.addAll(compute(queries.subList(half, queries.size())));
      return outcomes;
    }
  }

  private static List<List<Outcome>> runJob(List<List<Call>> queries) throws Exception {
    ZoneId zone = queries.get(0).get(0).query().zone();
    StreamExecutionEnvironment job =
        StreamExecutionEnvironment.createLocalEnvironment(Configuration.fromMap(SETTINGS));
    StreamTableEnvironment tables = StreamTableEnvironment.create(job);
    tables.getConfig().setLocalTimeZone(zone);
    DataStream<Long> start = job.fromSequence(0, 0);
    List<Integer> branches = new ArrayList<>();
    for (List<Call> calls : queries) {
      branches.add(addBranch(tables, start, calls));
    }
    job.execute();
    return branches.stream().map(branch -> BRANCHES.remove(branch).outcomes()).toList();
  }

  private static int addBranch(
      StreamTableEnvironment tables, DataStream<Long> start, List<Call> calls) {
    Query query = calls.get(0).query();
    int id = NEXT_BRANCH.getAndIncrement();
    Branch branch = new Branch(new ArrayList<>(), new ArrayList<>());
    BRANCHES.put(id, branch);
    DataStream<Row> input = start.flatMap(new Feed(id), ExternalTypeInfo.of(rowType(query)));
    tables.createTemporaryView("t" + id, input);
    List<Transformation<?>> planned = start.getExecutionEnvironment().getTransformations();
    int before = planned.size();
    try {
      Table result = tables.sqlQuery("SELECT " + query.expression() + " FROM t" + id);
      String type = result.getResolvedSchema().getColumnDataTypes().get(0).toString();
      DataStream<Row> output = tables.toDataStream(result);
      compile(output.getTransformation());
      output.map(new Recorder(id, type), Types.BOOLEAN);
      calls.forEach(call -> branch.rows().add(row(call.arguments())));
    } catch (RuntimeException | AssertionError e) {
      planned.subList(before, planned.size()).clear();
      calls.forEach(call -> branch.outcomes().add(Outcome.Failure.of(e)));
    }
    return id;
  }

  /** Generated code that does not compile would otherwise fail the whole job as it starts. */
  private static void compile(Transformation<?> output) {
    for (Transformation<?> step : output.getTransitivePredecessors()) {
      if (step instanceof OneInputTransformation<?, ?> operator
          && operator.getOperatorFactory() instanceof CodeGenOperatorFactory<?> generated) {
        generated.getGeneratedClass().compile(LOADER);
      }
    }
  }

  private static org.apache.flink.table.types.DataType rowType(Query query) {
    List<DataTypes.Field> fields = new ArrayList<>();
    for (DataType column : query.columns()) {
      fields.add(DataTypes.FIELD(Query.column(fields.size()), type(column)));
    }
    fields.add(DataTypes.FIELD("unused", DataTypes.INT()));
    return DataTypes.ROW(fields);
  }

  private static org.apache.flink.table.types.DataType type(DataType type) {
    return TypeConversions.fromLogicalToDataType(LogicalTypeParser.parse(type.toString(), LOADER));
  }

  private static Row row(List<Argument> arguments) {
    Row row = new Row(arguments.size() + 1);
    for (int i = 0; i < arguments.size(); i++) {
      row.setField(i, value(arguments.get(i).value(), arguments.get(i).type()));
    }
    return row;
  }

  private static Object value(Object value, DataType type) {
    if (value instanceof List<?> list) {
      Object array = Array.newInstance(type(type.element()).getConversionClass(), list.size());
      for (int i = 0; i < list.size(); i++) {
        Array.set(array, i, value(list.get(i), type.element()));
      }
      return array;
    } else if (value instanceof Map<?, ?> map) {
      Map<Object, Object> entries = new LinkedHashMap<>();
      map.forEach((k, v) -> entries.put(value(k, type.element()), value(v, type.value())));
      return entries;
    } else if (value instanceof Object[] fields) {
      Row row = new Row(fields.length);
      for (int i = 0; i < fields.length; i++) {
        row.setField(i, value(fields[i], type.fields().get(i).type()));
      }
      return row;
    }
    return value;
  }
}
