package io.lading.spark;

import io.lading.SpecException;
import io.lading.settings.Settings;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.MalformedURLException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.ServiceConfigurationError;
import java.util.ServiceLoader;
import java.util.stream.Stream;

/** Loads the user's jars from the folder that LADING_PLUGINS names. */
public final class PluginLoader {
  private final List<Path> jars;
  private final ClassLoader loader;

  public PluginLoader(Settings settings) {
    this.jars = settings.get("LADING_PLUGINS").map(PluginLoader::jarsIn).orElse(List.of());
    ClassLoader own = PluginLoader.class.getClassLoader();
    this.loader =
        jars.isEmpty()
            ? own
            : new URLClassLoader(jars.stream().map(PluginLoader::url).toArray(URL[]::new), own);
  }

  private static List<Path> jarsIn(String folder) {
    try (Stream<Path> files = Files.list(Path.of(folder).toAbsolutePath())) {
      return files.filter(file -> file.toString().endsWith(".jar")).sorted().toList();
    } catch (IOException e) {
      throw new SpecException(
          "Invalid LADING_PLUGINS: %s is not a folder that can be read.".formatted(folder));
    }
  }

  private static URL url(Path jar) {
    try {
      return jar.toUri().toURL();
    } catch (MalformedURLException e) {
      throw new UncheckedIOException(e);
    }
  }

  ClassLoader loader() {
    return loader;
  }

  Stream<String> jars() {
    return jars.stream().map(jar -> jar.toUri().toString());
  }

  /** Those on the class path too. */
  public <T> List<T> providers(Class<T> service) {
    try {
      return ServiceLoader.load(service, loader).stream().map(ServiceLoader.Provider::get).toList();
    } catch (ServiceConfigurationError | LinkageError e) {
      throw new SpecException("Cannot load a plugin: " + e.getMessage());
    }
  }
}
