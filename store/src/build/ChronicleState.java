import java.lang.reflect.Method;
import java.nio.file.Files;
import java.nio.file.Path;
import javax.tools.ToolProvider;
import net.openhft.chronicle.hash.VanillaGlobalMutableState;
import net.openhft.chronicle.values.ValueModel;

/**
 * A build step. Chronicle Map generates and compiles one class when it first runs, which Spark's
 * JVM flags do not allow. It looks on the class path first, so this runs its generator beforehand.
 */
final class ChronicleState {
  private ChronicleState() {}

  /** Takes a directory for the source and one for the class. */
  public static void main(String[] directories) throws Exception {
    String name = VanillaGlobalMutableState.class.getSimpleName() + "$$Native";
    Method generator =
        Class.forName("net.openhft.chronicle.values.Generators")
            .getDeclaredMethod("generateNativeClass", ValueModel.class, String.class);
    generator.setAccessible(true);
    Path source = Files.createDirectories(Path.of(directories[0])).resolve(name + ".java");
    ValueModel model = ValueModel.acquire(VanillaGlobalMutableState.class);
    Files.writeString(source, (String) generator.invoke(null, model, name));
    String[] arguments = {"-proc:none", "-nowarn", "-d", directories[1], source.toString()};
    System.exit(ToolProvider.getSystemJavaCompiler().run(null, null, null, arguments));
  }
}
