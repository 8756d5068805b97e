package io.lading.spark;

import java.io.IOException;
import java.net.URL;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.apache.commons.io.IOUtils;
import org.apache.spark.sql.SparkSession;

/**
 * Loads Spark Connect's client. Its jar comes last on the class path, because it repeats classes of
 * Spark's with Arrow under another name. This loader takes the client and those few classes from
 * the last jar that has them, and shares the rest, such as {@code Dataset}, with Lading and the
 * plugins.
 */
final class ConnectClientLoader extends ClassLoader {
  /** Implemented by the one class of Lading's that sees the client. */
  public interface SessionOpener {
    /**
     * Connects.
     *
     * @param progress is called on the thread that sends a request, for a task to run whenever the
     *     server gets on with it
     */
    SparkSession open(ConnectAddress address, Supplier<Runnable> progress) throws IOException;
  }

  private static final String OPENER = "io.lading.spark.ConnectSessionOpener";
  private static final Pattern OWN =
      Pattern.compile(
          "("
              + OPENER
              + "|org.apache.spark.sql.(connect.(?!common)|errors.ExecutionErrors|util.(Arrow|ConcatenatingArrow|(Abstract)?MessageIterator))).*");

  private ConnectClientLoader() {
    super(ConnectClientLoader.class.getClassLoader());
  }

  static SessionOpener opener() {
    try {
      return new ConnectClientLoader()
          .loadClass(OPENER)
          .asSubclass(SessionOpener.class)
          .getConstructor()
          .newInstance();
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("Cannot load Spark Connect's client", e);
    }
  }

  @Override
  protected synchronized Class<?> loadClass(String name, boolean resolve)
      throws ClassNotFoundException {
    if (!OWN.matcher(name).matches()) {
      return super.loadClass(name, resolve);
    }
    Class<?> loaded = findLoadedClass(name);
    return loaded == null ? findClass(name) : loaded;
  }

  @Override
  protected Class<?> findClass(String name) throws ClassNotFoundException {
    URL last =
        resources(name.replace('.', '/') + ".class")
            .reduce((earlier, later) -> later)
            .orElseThrow(() -> new ClassNotFoundException(name));
    try {
      byte[] bytes = IOUtils.toByteArray(last);
      return defineClass(name, bytes, 0, bytes.length);
    } catch (IOException e) {
      throw new ClassNotFoundException(name, e);
    }
  }
}
