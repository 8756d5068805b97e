package io.lading.format.spark;

import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.RawLocalFileSystem;

/** The Hadoop settings that the Parquet and ORC libraries need to read a local file. */
final class HadoopLocalFiles {
  private HadoopLocalFiles() {}

  /** Without Hadoop's XML defaults, which would be parsed again for every file. */
  static Configuration settings() {
    Configuration settings = new Configuration(false);
    settings.set("fs.file.impl", RawLocalFileSystem.class.getName());
    // The cache is the process's: others would be handed this file system as their own.
    settings.setBoolean("fs.file.impl.disable.cache", true);
    return settings;
  }

  static Path path(java.nio.file.Path file) {
    return new Path(file.toUri());
  }
}
