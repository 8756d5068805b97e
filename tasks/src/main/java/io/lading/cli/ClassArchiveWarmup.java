package io.lading.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.lading.LadingException;
import io.lading.cli.base.ExitStatus;
import java.io.File;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.commons.io.FileUtils;

/**
 * Loads a few rows of each common format in a temporary home. The launcher has the JVM archive the
 * classes that this used, so that later commands start sooner.
 */
public final class ClassArchiveWarmup {
  private static final String JSON =
      "{\"n\":1,\"x\":0.5,\"at\":\"2026-01-01T00:00:00Z\",\"ok\":true,\"in\":{\"s\":\"a\"},\"l\":[\"b\"]}\n";

  private ClassArchiveWarmup() {}

  public static void main(String[] args) throws IOException {
    Lading.silenceLibraries();
    LibraryWarmup.start("ingest");
    Path scratch = Files.createTempDirectory("lading-warmup-home");
    try {
      Path source = Files.createDirectory(scratch.resolve("source"));
      Files.writeString(source.resolve("a.json"), JSON.repeat(5000));
      try (OutputStream csv =
          new java.util.zip.GZIPOutputStream(Files.newOutputStream(source.resolve("b.csv.gz")))) {
        csv.write(("n,x,s\n" + "1,0.5,a b\n".repeat(20)).getBytes(UTF_8));
      }
      run(scratch, "ingest", source.toString(), "--table", "a.a");
      for (Path written :
          FileUtils.listFiles(scratch.toFile(), new String[] {"parquet"}, true).stream()
              .map(File::toPath)
              .toList()) {
        Files.copy(written, source.resolve(written.getFileName()));
      }
      for (String stage : List.of("discover", "reconcile", "process-shard", "finalize")) {
        run(scratch, stage, "--ingestion", "a.a", "--run-key", "a");
      }
      run(scratch, "show", "a.a");
      run(scratch, "status");
    } finally {
      FileUtils.deleteQuietly(scratch.toFile());
    }
    System.exit(0);
  }

  private static void run(Path home, String... args) {
    PrintWriter log = new PrintWriter(System.err, true, UTF_8);
    if (Lading.run(Map.of("LADING_HOME", home.toString()), log, log, args) != ExitStatus.DONE) {
      throw new LadingException("The warm-up run of %s failed.".formatted(args[0]));
    }
  }
}
