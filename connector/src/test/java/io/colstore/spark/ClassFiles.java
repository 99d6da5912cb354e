package io.colstore.spark;

import java.io.IOException;
import java.lang.classfile.ClassFile;
import java.lang.classfile.ClassModel;
import java.lang.invoke.MethodType;
import java.net.URISyntaxException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** The product's class files, wherever the class path has them. */
final class ClassFiles {
  private ClassFiles() {}

  /** The jar or directory that a class was loaded from. */
  static Path home(Class<?> type) throws URISyntaxException {
    return Path.of(type.getProtectionDomain().getCodeSource().getLocation().toURI());
  }

  /** The classes in and below a package, from the home of a class. */
  static List<ClassModel> under(String folder, Class<?> neighbour)
      throws IOException, URISyntaxException {
    Path home = home(neighbour);
    List<ClassModel> classes = new ArrayList<>();
    try (FileSystem jar = Files.isDirectory(home) ? null : FileSystems.newFileSystem(home);
        Stream<Path> files = Files.walk((jar == null ? home : jar.getPath("/")).resolve(folder))) {
      for (Path file : files.filter(each -> each.toString().endsWith(".class")).toList()) {
        classes.add(ClassFile.of().parse(file));
      }
    }
    return classes;
  }

  static Class<?> load(java.lang.classfile.constantpool.ClassEntry type)
      throws ClassNotFoundException {
    return Class.forName(
        type.asInternalName().replace('/', '.'), false, ClassFiles.class.getClassLoader());
  }

  /** A class, and all that it extends or implements. */
  static Stream<Class<?>> lineage(Class<?> type) {
    Set<Class<?>> all = new LinkedHashSet<>(List.of(Object.class));
    for (Deque<Class<?>> next = new ArrayDeque<>(List.of(type)); !next.isEmpty(); ) {
      Class<?> each = next.removeFirst();
      if (all.add(each)) {
        Stream.ofNullable(each.getSuperclass()).forEach(next::add);
        next.addAll(List.of(each.getInterfaces()));
      }
    }
    return all.stream();
  }

  static String descriptor(Class<?> result, Class<?>[] parameters) {
    return MethodType.methodType(result, parameters).descriptorString();
  }
}
