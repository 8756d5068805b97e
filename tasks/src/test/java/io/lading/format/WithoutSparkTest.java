package io.lading.format;

import static org.assertj.core.api.Assertions.assertThat;

import io.lading.format.detect.RecordReaderFactory;
import java.io.File;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;

/** Spark takes seconds to load, which most runs must not pay. */
class WithoutSparkTest {
  /** Runs in a class loader of its own. */
  public static final class ReadsText implements Supplier<String> {
    @Override
    public String get() {
      return ReadResult.read("a.json", "{\"n\":1}").rows()
          + " "
          + ReadResult.read("a", "n\n2").rows();
    }
  }

  @Test
  void jsonAndCsvLoadNoneOfSparksClasses() throws Exception {
    List<URL> classPath = new ArrayList<>();
    for (String entry : System.getProperty("java.class.path").split(File.pathSeparator, -1)) {
      classPath.add(Path.of(entry).toUri().toURL());
    }
    List<String> loaded = new ArrayList<>();
    try (URLClassLoader loader =
        new URLClassLoader(classPath.toArray(URL[]::new), ClassLoader.getPlatformClassLoader()) {
          @Override
          protected Class<?> findClass(String name) throws ClassNotFoundException {
            loaded.add(name);
            return super.findClass(name);
          }
        }) {
      Object reads = loader.loadClass(ReadsText.class.getName()).getConstructor().newInstance();
      assertThat(((Supplier<?>) reads).get()).isEqualTo("[n=1] [n=2]");
    }
    assertThat(loaded)
        .contains(RecordReaderFactory.class.getName())
        .noneMatch(name -> name.matches("(scala|org\\.apache\\.(spark|hadoop))\\..*"));
  }
}
