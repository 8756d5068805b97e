package io.lading.cli.output;

import io.lading.PrintableText;
import io.lading.QuantityFormat;
import io.lading.runtime.ProgressListener;
import java.io.PrintWriter;
import java.util.Locale;
import java.util.concurrent.TimeUnit;
import me.tongfei.progressbar.DelegatingProgressBarConsumer;
import me.tongfei.progressbar.ProgressBar;
import me.tongfei.progressbar.ProgressBarBuilder;
import me.tongfei.progressbar.ProgressBarStyle;
import org.jspecify.annotations.Nullable;

/** A progress bar on a terminal, and a line now and then anywhere else. */
public final class ProgressDisplay implements ProgressListener, AutoCloseable {
  private static final long LINE_EVERY_NANOS = TimeUnit.SECONDS.toNanos(10);

  private final PrintWriter err;
  private @Nullable ProgressBar bar;
  private long total;
  private long read;
  private long lastLine = System.nanoTime();

  public ProgressDisplay(PrintWriter err) {
    this.err = err;
  }

  @Override
  public synchronized void planned(long files) {
    total = files;
    // Java cannot ask whether standard error is a terminal, so the launcher says.
    if (files > 0 && Boolean.getBoolean("lading.terminal")) {
      bar =
          new ProgressBarBuilder()
              .setTaskName("Reading")
              .setInitialMax(files)
              .setUnit(" files", 1)
              .setStyle(ProgressBarStyle.UNICODE_BLOCK)
              .setUpdateIntervalMillis(100)
              .setConsumer(new DelegatingProgressBarConsumer(this::draw, 78))
              .build();
    }
  }

  private void draw(String line) {
    err.print("\r" + line);
    err.flush();
  }

  @Override
  public synchronized void fileRead() {
    read = Math.min(read + 1, total);
    if (bar != null) {
      bar.stepTo(read);
    } else if (System.nanoTime() - lastLine > LINE_EVERY_NANOS) {
      lastLine = System.nanoTime();
      err.printf(Locale.ROOT, "Read %,d of %s%n", read, QuantityFormat.format(total, "file"));
    }
  }

  @Override
  public synchronized void warning(String message) {
    err.println((bar == null ? "" : "\n") + "warning: " + PrintableText.line(message));
  }

  @Override
  public synchronized void close() {
    if (bar != null) {
      bar.close();
      bar = null;
      err.println();
    }
  }
}
