package io.colstore.spark;

import static org.assertj.core.api.Assertions.assertThat;

import io.colstore.spark.read.execution.ScanMetric;
import io.colstore.spark.testing.SparkTest;
import io.colstore.store.ColstoreTable;
import io.colstore.store.format.definition.TableProperty;
import java.lang.classfile.ClassModel;
import java.lang.classfile.constantpool.PoolEntry;
import java.lang.classfile.constantpool.StringEntry;
import java.lang.reflect.Constructor;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.connector.catalog.Identifier;
import org.apache.spark.sql.connector.catalog.procedures.ProcedureParameter;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.util.CaseInsensitiveStringMap;
import org.junit.jupiter.api.Test;

/**
 * Nothing in {@code public-api.txt} may go. {@code -Dcolstore.extendApi=true} adds what is new to
 * that file, and removes nothing; options are added by hand.
 */
class PublicApiTest extends SparkTest {
  private static final Path LISTING = Path.of("src/test/resources/public-api.txt");
  private static final Set<String> PACKAGES =
      Set.of("io.colstore.store", "io.colstore.store.error", "io.colstore.spark");

  /** What a procedure needs besides the table. */
  private static final Map<String, String> ARGUMENTS =
      Map.of("restore", ", 0", "estimate", ", 'true'");

  private final Set<String> api = new TreeSet<>();

  @Override
  protected String catalog() {
    return "colstore";
  }

  @Test
  void nothingThatIsListedIsLost() throws Exception {
    List<String> listed = Files.readAllLines(LISTING);
    List<ClassModel> classes =
        new ArrayList<>(ClassFiles.under("io/colstore/spark", ColstoreSource.class));
    classes.addAll(ClassFiles.under("io/colstore/store", ColstoreTable.class));
    for (ClassModel model : classes) {
      if (PACKAGES.contains(model.thisClass().asSymbol().packageName())) {
        addMembers(ClassFiles.load(model.thisClass()));
      }
      addNames(model, listed);
    }
    addSql();
    if (Boolean.getBoolean("colstore.extendApi")) {
      Files.write(
          LISTING, Stream.concat(listed.stream(), api.stream()).distinct().sorted().toList());
    }
    assertThat(listed)
        .hasSizeGreaterThan(100)
        .filteredOn(line -> !api.contains(line))
        .as("what was lost")
        .isEmpty();
  }

  private static boolean isVisible(int modifiers) {
    return Modifier.isPublic(modifiers) || Modifier.isProtected(modifiers);
  }

  private void addMembers(Class<?> type) {
    if (!isVisible(type.getModifiers())) {
      return;
    }
    String owner = "java " + type.getName() + ": ";
    api.add(owner + type.toGenericString());
    Stream.concat(Stream.ofNullable(type.getSuperclass()), Stream.of(type.getInterfaces()))
        .forEach(parent -> api.add(owner + "is a " + parent.getName()));
    Stream.of(
            Stream.of(type.getDeclaredMethods())
                .filter(each -> isVisible(each.getModifiers()) && !each.isSynthetic())
                .map(Method::toGenericString),
            Stream.of(type.getDeclaredConstructors())
                .filter(each -> isVisible(each.getModifiers()))
                .map(Constructor::toGenericString),
            Stream.of(type.getFields())
                .filter(each -> each.getDeclaringClass() == type)
                .map(each -> each.toGenericString()))
        .flatMap(each -> each)
        .forEach(
            member ->
                api.add(owner + member.replaceAll(Pattern.quote(type.getName()) + "\\.\\b", "")));
  }

  /** Options and settings are in no registry, so they are looked for among the code's strings. */
  private void addNames(ClassModel model, List<String> listed) {
    for (PoolEntry entry : model.constantPool()) {
      String text = entry instanceof StringEntry string ? string.stringValue() : "";
      if (text.matches("spark\\.colstore\\.(?!testing)[\\w.]*\\w")) {
        api.add("setting " + text);
      } else if (!text.isEmpty() && listed.contains("option " + text)) {
        api.add("option " + text);
      }
    }
  }

  private void addSql() {
    sql("CREATE TABLE t AS SELECT 1 AS n");
    api.add("format " + new ColstoreSource().shortName());
    Stream.of(TableProperty.values()).forEach(setting -> api.add("property " + setting.key()));
    Stream.of(ScanMetric.declarations()).forEach(metric -> api.add("metric " + metric.name()));
    addColumns("hidden column", sql("SELECT _segment, _position FROM t"));
    for (String table : List.of("history", "segments", "columns")) {
      addColumns("metadata table " + table + ":", sql("SELECT * FROM colstore.tests.t." + table));
    }
    ColstoreCatalog catalog = new ColstoreCatalog();
    catalog.initialize("colstore", CaseInsensitiveStringMap.empty());
    for (Identifier name : catalog.listProcedures(new String[] {"system"})) {
      String procedure = "procedure " + name.name() + ":";
      ProcedureParameter[] parameters =
          catalog.loadProcedure(name).bind(new StructType()).parameters();
      for (int i = 0; i < parameters.length; i++) {
        ProcedureParameter parameter = parameters[i];
        api.add(
            "%s argument %d is %s %s%s"
                .formatted(
                    procedure,
                    i + 1,
                    parameter.name(),
                    parameter.dataType().sql(),
                    parameter.defaultValue() == null
                        ? ""
                        : " = " + parameter.defaultValue().getSql()));
      }
      addColumns(
          procedure + " returns",
          sql(
              "CALL colstore.system.%s('t'%s)"
                  .formatted(name.name(), ARGUMENTS.getOrDefault(name.name(), ""))));
    }
  }

  private void addColumns(String owner, Dataset<Row> rows) {
    for (StructField column : rows.schema().fields()) {
      api.add(owner + " " + column.name() + " " + column.dataType().sql());
    }
  }
}
