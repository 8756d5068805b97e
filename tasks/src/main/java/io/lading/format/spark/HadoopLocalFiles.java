package io.lading.format.spark;

import java.io.IOException;
import java.io.RandomAccessFile;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.BufferedFSInputStream;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FSInputStream;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.RawLocalFileSystem;

/** The Hadoop file system through which the Parquet and ORC libraries read a local file. */
final class HadoopLocalFiles extends RawLocalFileSystem {
  /** Without Hadoop's XML defaults, which would be parsed again for every file. */
  static Configuration settings() {
    Configuration settings = new Configuration(false);
    settings.set("fs.file.impl", HadoopLocalFiles.class.getName());
    // The cache is the process's: others would be handed this file system as their own.
    settings.setBoolean("fs.file.impl.disable.cache", true);
    return settings;
  }

  static Path path(java.nio.file.Path file) {
    return new Path(file.toUri());
  }

  @Override
  public FSDataInputStream open(Path file, int bufferSize) throws IOException {
    FSInputStream stream = new SmallReadsStream(new RandomAccessFile(pathToFile(file), "r"));
    return new FSDataInputStream(new BufferedFSInputStream(stream, bufferSize));
  }

  /**
   * Java copies each read through memory outside the heap. Hadoop's own stream reads a whole row
   * group at once, and its threads keep that memory, which a pod's limit has no room for.
   */
  private static final class SmallReadsStream extends FSInputStream {
    private static final int LARGEST_READ = 1 << 20;

    private final RandomAccessFile file;

    SmallReadsStream(RandomAccessFile file) {
      this.file = file;
    }

    @Override
    public int read() throws IOException {
      return file.read();
    }

    @Override
    public int read(byte[] bytes, int offset, int length) throws IOException {
      return file.read(bytes, offset, Math.min(length, LARGEST_READ));
    }

    @Override
    public void seek(long position) throws IOException {
      file.seek(position);
    }

    @Override
    public long getPos() throws IOException {
      return file.getFilePointer();
    }

    @Override
    public boolean seekToNewSource(long position) {
      return false;
    }

    @Override
    public void close() throws IOException {
      file.close();
    }
  }
}
