package io.lading.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.spi.ToolProvider;

/** Jars that tests make. */
public final class TestJars {
  private TestJars() {}

  /** Builds the plugin of the documentation, and gives the folder for LADING_PLUGINS. */
  public static Path examplePlugin(Path scratch) throws IOException {
    Path classes = Files.createDirectory(scratch.resolve("plugin-classes"));
    Path folder = Files.createDirectory(scratch.resolve("plugins"));
    run(
        "javac",
        "-proc:none",
        "-cp",
        System.getProperty("java.class.path"),
        "-d",
        classes.toString(),
        "../examples/plugin/Mask.java");
    run(
        "jar",
        "cf",
        folder.resolve("mask.jar").toString(),
        "-C",
        classes.toString(),
        ".",
        "-C",
        "../examples/plugin",
        "META-INF");
    return folder;
  }

  /** The product's classes, as they are installed. */
  public static Path product(Path scratch) {
    Path jar = scratch.resolve("lading.jar");
    run("jar", "cf", jar.toString(), "-C", "target/classes", ".");
    return jar;
  }

  private static void run(String tool, String... args) {
    assertThat(ToolProvider.findFirst(tool).orElseThrow().run(System.out, System.err, args))
        .as(tool)
        .isZero();
  }
}
