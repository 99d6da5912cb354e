package io.colstore.spark.compatibility;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.colstore.spark.ColstoreCatalog;
import io.colstore.spark.shim.ScalaCalls;
import io.colstore.spark.testing.SparkTest;
import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.TableIdentifier;
import org.apache.spark.sql.catalyst.catalog.BucketSpec;
import org.apache.spark.sql.catalyst.catalog.CatalogStorageFormat$;
import org.apache.spark.sql.catalyst.catalog.CatalogTable;
import org.apache.spark.sql.catalyst.catalog.CatalogTable$;
import org.apache.spark.sql.catalyst.catalog.CatalogTableType;
import org.apache.spark.sql.catalyst.catalog.CatalogUtils;
import org.apache.spark.sql.types.DataType;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import scala.Option;
import scala.collection.immutable.Seq;
import scala.jdk.javaapi.CollectionConverters;

/**
 * A test on its own copy of what {@code write.py} stored with release 1. The catalog {@code lake}
 * has that warehouse, and the database {@code spark_catalog.stored} the entries of that metastore.
 */
abstract class ReleaseOneFiles extends SparkTest {
  static final Path SOURCES = Path.of("src/test/resources/release-1");

  private static final String DATABASE = "stored";

  @BeforeEach
  final void unpack() throws IOException {
    try (FileSystem zip = FileSystems.newFileSystem(SOURCES.resolve("files.zip"));
        Stream<Path> files = Files.walk(zip.getPath(""))) {
      for (Path file : files.toList()) {
        Path copy = directory.resolve(file.toString());
        if (file.endsWith("entries.json") || file.toString().endsWith(".link")) {
          Files.writeString(copy, Files.readString(file).replace("${root}", path));
        } else {
          Files.copy(file, copy);
        }
      }
    }
    spark.conf().set("spark.sql.catalog.lake", ColstoreCatalog.class.getName());
    spark.conf().set("spark.sql.catalog.lake.warehouse", path + "/lake");
    sql("CREATE DATABASE spark_catalog.%s LOCATION '%s/stored.db'".formatted(DATABASE, path));
    for (JsonNode entry : new ObjectMapper().readTree(directory.resolve("entries.json").toFile())) {
      spark.sharedState().externalCatalog().createTable(table(entry), false);
    }
  }

  @AfterEach
  final void dropEntries() {
    sql("DROP DATABASE IF EXISTS spark_catalog.%s CASCADE".formatted(DATABASE));
  }

  /** Checks every checksum and invariant of a table. */
  final List<String> faults(String table) {
    return rows(sql("CALL lake.system.verify('%s')".formatted(table)));
  }

  private static CatalogTable table(JsonNode entry) {
    Option<?> none = Option.empty();
    Object storage =
        ScalaCalls.withDefaults(
            CatalogStorageFormat$.MODULE$,
            "apply",
            Option.apply(CatalogUtils.stringToURI(entry.get("location").asText())),
            none,
            none,
            none,
            false,
            map(entry.get("options")));
    int buckets = entry.get("buckets").asInt();
    return (CatalogTable)
        ScalaCalls.withDefaults(
            CatalogTable$.MODULE$,
            "apply",
            new TableIdentifier(entry.get("name").asText(), Option.apply(DATABASE)),
            entry.get("type").asText().equals("MANAGED")
                ? CatalogTableType.MANAGED()
                : CatalogTableType.EXTERNAL(),
            storage,
            DataType.fromJson(entry.get("schema").toString()),
            Option.apply(entry.get("provider").asText()),
            list(entry.get("partitionColumns")),
            buckets == 0
                ? none
                : Option.apply(new BucketSpec(buckets, list(entry.get("bucketColumns")), empty())),
            /* owner */ "owner",
            /* createTime */ 0L,
            /* lastAccessTime */ -1L,
            /* createVersion */ "4.2.1",
            map(entry.get("properties")),
            /* stats */ none,
            /* viewText */ none,
            Option.apply(entry.get("comment").textValue()),
            /* collation */ none,
            /* unsupportedFeatures */ empty(),
            entry.get("tracksPartitions").asBoolean());
  }

  private static Seq<String> empty() {
    return CollectionConverters.asScala(List.<String>of()).toSeq();
  }

  private static Seq<String> list(JsonNode array) {
    return CollectionConverters.asScala(array.valueStream().map(JsonNode::asText).toList()).toSeq();
  }

  private static scala.collection.immutable.Map<String, String> map(JsonNode object) {
    Map<String, String> pairs =
        object
            .propertyStream()
            .collect(Collectors.toMap(Map.Entry::getKey, pair -> pair.getValue().asText()));
    return scala.collection.immutable.Map.from(CollectionConverters.asScala(pairs));
  }
}
