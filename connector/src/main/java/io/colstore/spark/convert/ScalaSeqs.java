package io.colstore.spark.convert;

import java.util.ArrayList;
import java.util.List;
import scala.collection.immutable.Seq;
import scala.jdk.javaapi.CollectionConverters;

/** Scala's sequences as Java's lists, and back. */
public final class ScalaSeqs {
  private ScalaSeqs() {}

  public static <T> List<T> list(scala.collection.Seq<? extends T> items) {
    return new ArrayList<>(CollectionConverters.asJava(items));
  }

  public static <T> Seq<T> seq(List<? extends T> items) {
    return CollectionConverters.asScala(List.<T>copyOf(items)).toList();
  }
}
