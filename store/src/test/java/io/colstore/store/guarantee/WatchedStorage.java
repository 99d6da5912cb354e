package io.colstore.store.guarantee;

import io.colstore.store.io.LocalStorage;
import io.colstore.store.io.Storage;
import io.colstore.store.testing.TestTable;
import java.io.IOException;
import java.io.InputStream;
import java.lang.classfile.ClassFile;
import java.lang.classfile.ClassHierarchyResolver;
import java.lang.classfile.ClassTransform;
import java.lang.classfile.CodeBuilder;
import java.lang.classfile.CodeElement;
import java.lang.classfile.Opcode;
import java.lang.classfile.instruction.InvokeInstruction;
import java.lang.classfile.instruction.NewObjectInstruction;
import java.lang.constant.ClassDesc;
import java.lang.constant.MethodTypeDesc;
import java.lang.invoke.MethodType;
import java.nio.file.Path;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The real {@link LocalStorage}, loaded with its calls to the file system sent through {@link
 * Calls}. So a sync that the product's code lacks is one that the {@link Disk} never sees.
 */
public final class WatchedStorage extends ClassLoader {
  private static final String PREFIX = LocalStorage.class.getPackageName() + ".Local";
  private static final WatchedStorage LOADER = new WatchedStorage();

  private static final Map<ClassDesc, ClassDesc> SUBCLASSES =
      Stream.of(Calls.In.class, Calls.Out.class, Calls.InPlace.class)
          .collect(
              Collectors.toMap(twin -> describe(twin.getSuperclass()), WatchedStorage::describe));

  private static final Set<String> TWINS =
      Stream.of(Calls.class.getMethods())
          .map(
              twin ->
                  twin.getName()
                      + MethodType.methodType(twin.getReturnType(), twin.getParameterTypes())
                          .descriptorString())
          .collect(Collectors.toSet());

  private WatchedStorage() {
    super(LocalStorage.class.getClassLoader());
  }

  /** Outside a {@link Disk}'s run, this is a table that spends no time on syncs. */
  public static TestTable table(Path directory) {
    try {
      Class<?> watched = LOADER.loadClass(LocalStorage.class.getName());
      return new TestTable((Storage) watched.getConstructor(Path.class).newInstance(directory));
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("Cannot load the local storage", e);
    }
  }

  @Override
  protected synchronized Class<?> loadClass(String name, boolean resolve)
      throws ClassNotFoundException {
    if (!name.startsWith(PREFIX)) {
      return super.loadClass(name, resolve);
    }
    Class<?> loaded = findLoadedClass(name);
    if (loaded != null) {
      return loaded;
    }
    try (InputStream in = getParent().getResourceAsStream(name.replace('.', '/') + ".class")) {
      ClassFile files =
          ClassFile.of(
              ClassFile.ClassHierarchyResolverOption.of(
                  ClassHierarchyResolver.ofClassLoading(getParent())));
      byte[] bytes =
          files.transformClass(
              files.parse(in.readAllBytes()),
              ClassTransform.transformingMethodBodies(WatchedStorage::redirect));
      return defineClass(name, bytes, 0, bytes.length);
    } catch (IOException e) {
      throw new ClassNotFoundException(name, e);
    }
  }

  private static void redirect(CodeBuilder code, CodeElement element) {
    switch (element) {
      case NewObjectInstruction made when SUBCLASSES.containsKey(made.className().asSymbol()) ->
          code.new_(SUBCLASSES.get(made.className().asSymbol()));
      case InvokeInstruction call
          when call.opcode() == Opcode.INVOKESPECIAL
              && SUBCLASSES.containsKey(call.owner().asSymbol()) ->
          code.invokespecial(SUBCLASSES.get(call.owner().asSymbol()), "<init>", call.typeSymbol());
      case InvokeInstruction call
          when TWINS.contains(call.name().stringValue() + asStatic(call).descriptorString()) ->
          code.invokestatic(describe(Calls.class), call.name().stringValue(), asStatic(call));
      default -> code.with(element);
    }
  }

  private static MethodTypeDesc asStatic(InvokeInstruction call) {
    return call.opcode() == Opcode.INVOKESTATIC
        ? call.typeSymbol()
        : call.typeSymbol().insertParameterTypes(0, call.owner().asSymbol());
  }

  private static ClassDesc describe(Class<?> type) {
    return ClassDesc.of(type.getName());
  }
}
