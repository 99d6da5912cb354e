package io.colstore.memory;

/** Finds the vector kernels by name, so that no other class links to the incubating module. */
final class KernelsProvider {
  static final Kernels INSTANCE = load();

  private KernelsProvider() {}

  private static Kernels load() {
    if (ModuleLayer.boot().findModule("jdk.incubator.vector").isEmpty()) {
      return ScalarKernels.INSTANCE;
    }
    try {
      Class<?> simd = Class.forName(KernelsProvider.class.getPackageName() + ".SimdKernels");
      return (boolean) simd.getDeclaredMethod("isSupported").invoke(null)
          ? simd.asSubclass(Kernels.class).getDeclaredConstructor().newInstance()
          : ScalarKernels.INSTANCE;
    } catch (ReflectiveOperationException broken) {
      throw new LinkageError("colstore cannot load its vector kernels.", broken);
    }
  }
}
