import io.colstore.spark.ColstoreCatalog;
import io.colstore.spark.ColstoreExtensions;
import io.colstore.spark.ColstoreSource;
import io.colstore.store.ColstoreTable;
import io.colstore.store.TableScan;
import io.colstore.store.TableTransaction;
import io.colstore.store.Where;
import io.colstore.store.error.ColstoreException;
import io.colstore.store.error.ConflictException;
import io.colstore.store.error.DamagedFileException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.arrow.memory.BufferAllocator;
import org.apache.arrow.memory.RootAllocator;
import org.apache.arrow.vector.BigIntVector;
import org.apache.arrow.vector.VarCharVector;
import org.apache.arrow.vector.VectorSchemaRoot;
import org.apache.arrow.vector.ipc.ArrowReader;
import org.apache.arrow.vector.types.pojo.ArrowType;
import org.apache.arrow.vector.types.pojo.Field;
import org.apache.arrow.vector.types.pojo.Schema;
import org.apache.arrow.vector.util.Text;
import org.apache.spark.sql.SparkSessionExtensions;
import org.apache.spark.sql.util.CaseInsensitiveStringMap;

/** A program written for release 1. It calls all of the Java API, and notes what it sees. */
public final class ApiProgram {
  private static final Schema SCHEMA =
      new Schema(
          List.of(
              Field.notNullable("id", new ArrowType.Int(64, true)),
              Field.nullable("city", ArrowType.Utf8.INSTANCE)));

  private final List<String> seen = new ArrayList<>();
  private final BufferAllocator allocator;

  private ApiProgram(BufferAllocator allocator) {
    this.allocator = allocator;
  }

  public static List<String> run(Path directory) throws IOException {
    try (BufferAllocator allocator = new RootAllocator()) {
      ApiProgram program = new ApiProgram(allocator);
      ColstoreTable.create(directory, SCHEMA, Map.of("primaryKey", "id", "autoMerge", "false"));
      ColstoreTable table = ColstoreTable.open(directory);
      program.note("names its directory", table.toString().contains(directory.toString()));
      program.note("schema", table.schema());
      program.note("properties", new TreeMap<>(table.properties()));
      program.change(table);
      program.filter(table);
      program.fail(table, directory);
      program.enterSpark(directory);
      return program.seen;
    }
  }

  private void change(ColstoreTable table) throws IOException {
    try (VectorSchemaRoot first = batch(1, "Oslo", "Bergen", null, "Lund");
        VectorSchemaRoot second = batch(2, "Bodø");
        VectorSchemaRoot third = batch(5, "Umeå", "Visby");
        VectorSchemaRoot fourth = batch(5, "Borås")) {
      note("append", table.append(first));
      note("upsert", table.upsert(second));
      note("delete", table.delete(Where.equal("city", "Lund")));
      try (TableTransaction changes = table.begin()) {
        note("commit", changes.append(third).upsert(fourth).delete(Where.equal("id", 6)).commit());
      }
    }
    note("version", table.version());
    read("cities at 1", table.scan().version(1).columns("city"));
  }

  private void filter(ColstoreTable table) throws IOException {
    read("all", table.scan().where(Where.all()));
    read("in", table.scan().columns("id").where(Where.in("id", List.of(1, 4L, 5.0))));
    Where inner = Where.and(Where.greater("id", 1), Where.less("id", 5));
    read("and", table.scan().columns("id").where(inner));
    Where outer = Where.or(Where.lessOrEqual("id", 1), Where.greaterOrEqual("id", 5));
    read("or", table.scan().columns("id").where(outer));
    read("isNull", table.scan().columns("id").where(Where.isNull("city")));
    read("not", table.scan().columns("id").where(Where.not(Where.startsWith("city", "Bo"))));
  }

  private void fail(ColstoreTable table, Path directory) {
    try (TableTransaction late = table.begin()) {
      late.delete(Where.equal("id", 1));
      table.delete(Where.equal("id", 1));
      late.commit();
    } catch (ConflictException e) {
      note("conflict at", table.version());
    }
    try {
      ColstoreTable.open(directory.resolveSibling("nothing"));
    } catch (ColstoreException e) {
      note("no table", "refused");
    }
    ColstoreException conflict = new ConflictException("here", "why");
    ColstoreException damage = new DamagedFileException("here", "why");
    RuntimeException own = new ColstoreException("own") {};
    note("cause", new ColstoreException("outer", own).getCause().getMessage());
    note("reasons", conflict.getMessage().contains("why") && damage.getMessage().contains("why"));
  }

  /** Spark calls the other methods of these classes. */
  private void enterSpark(Path directory) {
    new ColstoreExtensions().apply(new SparkSessionExtensions());
    ColstoreSource source = new ColstoreSource();
    var path = new CaseInsensitiveStringMap(Map.of("path", directory.toString()));
    note(source.shortName(), source.inferSchema(path).simpleString());
    ColstoreCatalog catalog = new ColstoreCatalog();
    catalog.initialize("lake", CaseInsensitiveStringMap.empty());
    note(catalog.name(), List.of(catalog.defaultNamespace()));
  }

  private VectorSchemaRoot batch(long firstId, String... cities) {
    VectorSchemaRoot batch = VectorSchemaRoot.create(SCHEMA, allocator);
    for (int row = 0; row < cities.length; row++) {
      ((BigIntVector) batch.getVector("id")).setSafe(row, firstId + row);
      if (cities[row] != null) {
        ((VarCharVector) batch.getVector("city")).setSafe(row, new Text(cities[row]));
      }
    }
    batch.setRowCount(cities.length);
    return batch;
  }

  private void read(String what, TableScan scan) throws IOException {
    List<String> rows = new ArrayList<>();
    try (ArrowReader reader = scan.read(allocator)) {
      while (reader.loadNextBatch()) {
        reader.getVectorSchemaRoot().contentToTSVString().lines().skip(1).forEach(rows::add);
      }
    }
    note(what, rows.stream().map(row -> row.replace('\t', ' ')).sorted().toList());
  }

  private void note(String what, Object value) {
    seen.add(what + ": " + value);
  }
}
