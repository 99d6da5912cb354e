package io.colstore.spark;

import static io.colstore.spark.ClassFiles.descriptor;
import static io.colstore.spark.ClassFiles.lineage;
import static io.colstore.spark.ClassFiles.load;

import java.lang.classfile.ClassModel;
import java.lang.classfile.constantpool.ClassEntry;
import java.lang.classfile.constantpool.MemberRefEntry;
import java.lang.classfile.constantpool.PoolEntry;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.apache.spark.annotation.Private;
import scala.reflect.internal.Symbols.CyclicReference;
import scala.reflect.internal.Symbols.Symbol;
import scala.reflect.runtime.JavaMirrors.JavaMirror;
import scala.reflect.runtime.JavaUniverse;

/**
 * Finds the uses of what Spark marks {@code private[spark]}, {@code private[sql]} and the like.
 * Java sees all that as public, and only Scala's reflection tells it apart.
 */
final class SparkPrivates {
  private final JavaMirror mirror =
      ((JavaUniverse) scala.reflect.runtime.package$.MODULE$.universe())
          .runtimeMirror(SparkPrivates.class.getClassLoader());

  /** The private classes and members that a class names. */
  Set<String> usedBy(ClassModel model) throws ClassNotFoundException {
    for (int attempt = 1; ; attempt++) {
      try {
        return search(model);
      } catch (Throwable failure) {
        // The mirror fails once on each of Hadoop's annotations that annotate themselves.
        if (attempt == 5 || !(failure instanceof CyclicReference)) {
          throw failure;
        }
      }
    }
  }

  private Set<String> search(ClassModel model) throws ClassNotFoundException {
    Set<String> used = new TreeSet<>();
    for (PoolEntry entry : model.constantPool()) {
      if (entry instanceof ClassEntry type && !type.asSymbol().isArray() && isPrivate(load(type))) {
        used.add(type.asSymbol().displayName());
      } else if (entry instanceof MemberRefEntry use && !use.owner().asSymbol().isArray()) {
        Class<?> owner = load(use.owner());
        Stream<Class<?>> scope =
            use.name().equalsString("<init>") ? Stream.of(owner) : lineage(owner);
        if (scope
            .filter(SparkPrivates::isSparks)
            .flatMap(type -> declarations(type, use))
            .findFirst()
            .filter(SparkPrivates::isPrivate)
            .isPresent()) {
          used.add(owner.getSimpleName() + "." + use.name());
        }
      }
    }
    return used;
  }

  private static boolean isSparks(Class<?> type) {
    return type.getName().startsWith("org.apache.spark.");
  }

  private boolean isPrivate(Class<?> type) {
    return isSparks(type)
        && (type.isAnnotationPresent(Private.class)
            || Stream.<Symbol>iterate(
                    mirror.classSymbol(type), symbol -> !symbol.isPackageClass(), Symbol::owner)
                .map(symbol -> symbol.isModuleClass() ? symbol.sourceModule() : symbol)
                .anyMatch(SparkPrivates::isPrivate));
  }

  private static boolean isPrivate(Symbol symbol) {
    // A symbol's flags are read when its type is first asked for.
    symbol.info();
    return !symbol.isJavaDefined() && symbol.hasAccessBoundary();
  }

  /**
   * What the Scala source of a class declares for a call. The compiler's forwarders are left out.
   */
  private Stream<Symbol> declarations(Class<?> type, MemberRefEntry use) {
    Stream<Symbol> constructors =
        Stream.of(type.getDeclaredConstructors())
            .filter(
                each ->
                    use.name().equalsString("<init>")
                        && use.type()
                            .equalsString(descriptor(void.class, each.getParameterTypes())))
            .map(mirror::constructorToScala);
    Stream<Symbol> methods =
        Stream.of(type.getDeclaredMethods())
            .filter(
                each ->
                    use.name().equalsString(each.getName())
                        && use.type()
                            .equalsString(
                                descriptor(each.getReturnType(), each.getParameterTypes())))
            .flatMap(
                each ->
                    Modifier.isStatic(each.getModifiers())
                        ? inCompanion(type, use)
                        : Stream.of(symbol(each)));
    return Stream.concat(constructors, methods).filter(symbol -> !symbol.isJavaDefined());
  }

  /** The mirror cannot tell a method from a parameter or an object of the same name. */
  private Symbol symbol(Method method) {
    try {
      return mirror.methodToScala(method);
    } catch (AssertionError | Exception ambiguous) {
      return mirror
          .classSymbol(method.getDeclaringClass())
          .info()
          .decls()
          .toList()
          .find(each -> each.nameString().equals(method.getName()))
          .getOrElse(() -> mirror.classSymbol(method.getDeclaringClass()));
    }
  }

  /** A static method of a Scala class stands for a method of its companion object. */
  private Stream<Symbol> inCompanion(Class<?> type, MemberRefEntry use) {
    try {
      return declarations(Class.forName(type.getName() + "$", false, type.getClassLoader()), use);
    } catch (ClassNotFoundException writtenInJava) {
      return Stream.empty();
    }
  }
}
