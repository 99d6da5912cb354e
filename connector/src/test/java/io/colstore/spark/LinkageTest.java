package io.colstore.spark;

import static io.colstore.spark.ClassFiles.descriptor;
import static io.colstore.spark.ClassFiles.home;
import static io.colstore.spark.ClassFiles.lineage;
import static io.colstore.spark.ClassFiles.load;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.colstore.memory.MemoryBudget;
import io.colstore.spark.catalog.table.SparkTable;
import io.colstore.store.ColstoreTable;
import java.lang.classfile.ClassModel;
import java.lang.classfile.constantpool.ClassEntry;
import java.lang.classfile.constantpool.InterfaceMethodRefEntry;
import java.lang.classfile.constantpool.MemberRefEntry;
import java.lang.classfile.constantpool.MethodRefEntry;
import java.lang.classfile.constantpool.PoolEntry;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.net.URISyntaxException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/**
 * The connector uses Spark's internals, and the JVM links each use only when it first runs. This
 * links them all, so that a run on another Spark than the jar was compiled for misses none.
 */
class LinkageTest {
  @Test
  void runsOnTheSparkAndTheJarThatTheBuildAskedFor() throws URISyntaxException {
    String running = org.apache.spark.package$.MODULE$.SPARK_VERSION();
    String other = System.getProperty("colstore.otherSpark");
    assumeTrue(other != null, "Only for a run on another Spark");
    assertThat(running).isEqualTo(other);
    assertThat(List.of(home(SparkTable.class), home(ColstoreTable.class), home(MemoryBudget.class)))
        .allSatisfy(jar -> assertThat(jar.toString()).endsWith("-bundle.jar"));
  }

  @Test
  void everyUseOfSparkLinksAndNothingIsLeftAbstract() throws Exception {
    List<ClassModel> classes = ClassFiles.under("io/colstore/spark", SparkTable.class);
    assertThat(classes).hasSizeGreaterThan(100);
    Set<String> faults = new TreeSet<>();
    for (ClassModel model : classes) {
      String name = model.thisClass().asInternalName();
      for (PoolEntry entry : model.constantPool()) {
        if (entry instanceof MemberRefEntry use && !isJdk(use.owner()) && !links(use)) {
          faults.add(
              "%s uses %s.%s %s"
                  .formatted(name, use.owner().asInternalName(), use.name(), use.type()));
        }
      }
      unimplemented(load(model.thisClass()))
          .forEach(method -> faults.add(name + " lacks " + method));
    }
    assertThat(faults).isEmpty();
  }

  private static boolean isJdk(ClassEntry type) {
    return type.asSymbol().isArray() || type.asInternalName().startsWith("java/");
  }

  private static boolean links(MemberRefEntry use) {
    try {
      Class<?> owner = load(use.owner());
      String member = use.name().stringValue() + use.type().stringValue();
      boolean rightKind =
          owner.isInterface()
              ? !(use instanceof MethodRefEntry)
              : !(use instanceof InterfaceMethodRefEntry);
      Stream<Class<?>> scope =
          use.name().equalsString("<init>") ? Stream.of(owner) : lineage(owner);
      return rightKind && scope.flatMap(LinkageTest::members).anyMatch(member::equals);
    } catch (ClassNotFoundException _) {
      return false;
    }
  }

  private static Stream<String> members(Class<?> type) {
    return Stream.of(
            Arrays.stream(type.getDeclaredMethods()).map(LinkageTest::signature),
            Arrays.stream(type.getDeclaredConstructors())
                .map(each -> "<init>" + descriptor(void.class, each.getParameterTypes())),
            Arrays.stream(type.getDeclaredFields())
                .map(field -> field.getName() + field.getType().descriptorString()))
        .flatMap(each -> each);
  }

  private static String signature(Method method) {
    return method.getName() + descriptor(method.getReturnType(), method.getParameterTypes());
  }

  private static List<String> unimplemented(Class<?> type) {
    if (Modifier.isAbstract(type.getModifiers())) {
      return List.of();
    }
    Map<Boolean, List<String>> byAbstract =
        lineage(type)
            .flatMap(each -> Arrays.stream(each.getDeclaredMethods()))
            // Only a trait's own override calls these, and Java cannot implement them.
            .filter(method -> !method.getName().contains("$$super$"))
            .collect(
                Collectors.partitioningBy(
                    method -> Modifier.isAbstract(method.getModifiers()),
                    Collectors.mapping(LinkageTest::signature, Collectors.toList())));
    Set<String> implemented = Set.copyOf(byAbstract.get(false));
    return byAbstract.get(true).stream().filter(each -> !implemented.contains(each)).toList();
  }
}
