package io.colstore.it.harness;

import org.apache.spark.launcher.JavaModuleOptions;

/** Prints the JVM flags of Spark's launcher, so that {@code bin/colstore} keeps no copy of them. */
public final class LauncherFlags {
  private LauncherFlags() {}

  public static void main(String[] args) {
    System.out.println(JavaModuleOptions.defaultModuleOptions());
  }
}
