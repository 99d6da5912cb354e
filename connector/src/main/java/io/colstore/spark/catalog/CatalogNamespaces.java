package io.colstore.spark.catalog;

import io.colstore.store.error.ColstoreException;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.spark.sql.catalyst.analysis.NamespaceAlreadyExistsException;
import org.apache.spark.sql.catalyst.analysis.NoSuchNamespaceException;
import org.apache.spark.sql.catalyst.analysis.NonEmptyNamespaceException;
import org.apache.spark.sql.connector.catalog.CatalogV2Util;
import org.apache.spark.sql.connector.catalog.NamespaceChange;
import org.apache.spark.sql.connector.catalog.SupportsNamespaces;
import scala.jdk.javaapi.CollectionConverters;

/** The catalog's namespaces, which have one level. */
public final class CatalogNamespaces extends CatalogPart implements SupportsNamespaces {
  /** For the entry class, which loads this one by name. */
  public CatalogNamespaces() {}

  @Override
  public String[][] listNamespaces() {
    return warehouse().namespaces().map(name -> new String[] {name}).toArray(String[][]::new);
  }

  @Override
  public String[][] listNamespaces(String[] parent) throws NoSuchNamespaceException {
    warehouse().existing(parent);
    return parent.length == 0 ? listNamespaces() : new String[0][];
  }

  @Override
  public Map<String, String> loadNamespaceMetadata(String[] name) throws NoSuchNamespaceException {
    NamespaceDirectory namespace = warehouse().existing(name);
    Map<String, String> properties = new TreeMap<>(namespace.properties(namespace.version()));
    properties.put(PROP_LOCATION, namespace.location());
    return properties;
  }

  @Override
  public void createNamespace(String[] name, Map<String, String> properties)
      throws NamespaceAlreadyExistsException {
    NamespaceDirectory namespace = warehouse().namespace(name);
    if (namespace == null) {
      throw new ColstoreException(
          "Cannot create the namespace " + String.join(".", name) + ": namespaces do not nest.");
    }
    if (namespace.exists() || !namespace.publish(0, withoutLocation(properties))) {
      throw new NamespaceAlreadyExistsException(name);
    }
  }

  @Override
  public void alterNamespace(String[] name, NamespaceChange... changes)
      throws NoSuchNamespaceException {
    boolean published;
    do {
      NamespaceDirectory namespace = warehouse().existing(name);
      long version = namespace.version();
      Map<String, String> changed =
          CatalogV2Util.applyNamespaceChanges(
              namespace.properties(version),
              CollectionConverters.asScala(List.of(changes)).toSeq());
      published = namespace.publish(version + 1, withoutLocation(changed));
    } while (!published);
  }

  private static Map<String, String> withoutLocation(Map<String, String> properties) {
    if (properties.containsKey(PROP_LOCATION)) {
      throw new ColstoreException(
          "A namespace lies in its catalog's warehouse. Give the LOCATION to its tables instead.");
    }
    return properties;
  }

  @Override
  public boolean dropNamespace(String[] name, boolean cascade)
      throws NoSuchNamespaceException, NonEmptyNamespaceException {
    NamespaceDirectory namespace = warehouse().existing(name);
    if (namespace.isDefault()) {
      throw new ColstoreException("The namespace " + name() + ".default cannot be dropped.");
    }
    List<String> tables = namespace.tables();
    if (!cascade && !tables.isEmpty()) {
      throw new NonEmptyNamespaceException(name);
    }
    tables.forEach(namespace::drop);
    namespace.delete();
    return true;
  }
}
