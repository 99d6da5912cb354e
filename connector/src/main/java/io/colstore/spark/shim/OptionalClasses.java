package io.colstore.spark.shim;

import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.util.ReflectionUtils;
import scala.Product;

/**
 * Objects of libraries that may be absent, such as Hadoop's S3A and Delta Lake, known by the names
 * of their classes.
 */
public final class OptionalClasses {
  private OptionalClasses() {}

  /** Whether an object is of the named class, or of one that extends it. */
  public static boolean isA(Object object, String className) {
    return Stream.<Class<?>>iterate(object.getClass(), type -> type != null, Class::getSuperclass)
        .anyMatch(type -> type.getName().equals(className));
  }

  public static String simpleName(Object object) {
    return object.getClass().getSimpleName();
  }

  /** Another client of the same class, not yet initialized. */
  public static FileSystem another(FileSystem client, Configuration settings) {
    return ReflectionUtils.newInstance(client.getClass(), settings);
  }

  /** A field of one of Scala's case classes, by its position. */
  public static Object field(Object caseClass, int position) {
    return ((Product) caseClass).productElement(position);
  }
}
