package io.lading.table;

import io.lading.table.catalog.CompatibleS3ClientFactory;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.StreamSupport;
import org.apache.iceberg.io.DelegateFileIO;
import org.apache.iceberg.io.FileInfo;
import org.apache.iceberg.io.InputFile;
import org.apache.iceberg.io.OutputFile;
import org.apache.iceberg.io.ResolvingFileIO;
import org.apache.iceberg.io.StorageCredential;
import org.apache.iceberg.io.SupportsStorageCredentials;

/**
 * Uses Iceberg's own file access for URLs, and {@link SyncedLocalFiles} for paths. Hadoop's local
 * file system does not sync what it writes, so after a power cut the ledger could refer to lost
 * files.
 */
public final class WarehouseFileIO implements DelegateFileIO, SupportsStorageCredentials {
  private static final long serialVersionUID = 1;

  private final ResolvingFileIO remote = new ResolvingFileIO();

  @Override
  public void initialize(Map<String, String> properties) {
    // Here and not in the settings, because a REST catalog may name the endpoint with each table.
    remote.initialize(CompatibleS3ClientFactory.addTo(properties));
  }

  @Override
  public Map<String, String> properties() {
    return remote.properties();
  }

  /** Those that a REST catalog hands out with a table. */
  @Override
  public void setCredentials(List<StorageCredential> credentials) {
    remote.setCredentials(credentials);
  }

  @Override
  public List<StorageCredential> credentials() {
    return remote.credentials();
  }

  @Override
  public InputFile newInputFile(String location) {
    return SyncedLocalFiles.isLocal(location)
        ? SyncedLocalFiles.input(location)
        : remote.newInputFile(location);
  }

  @Override
  public InputFile newInputFile(String location, long length) {
    return SyncedLocalFiles.isLocal(location)
        ? SyncedLocalFiles.input(location)
        : remote.newInputFile(location, length);
  }

  @Override
  public OutputFile newOutputFile(String location) {
    return SyncedLocalFiles.isLocal(location)
        ? SyncedLocalFiles.output(location)
        : remote.newOutputFile(location);
  }

  @Override
  public void deleteFile(String location) {
    if (SyncedLocalFiles.isLocal(location)) {
      SyncedLocalFiles.delete(location);
    } else {
      remote.deleteFile(location);
    }
  }

  @Override
  public void deleteFiles(Iterable<String> locations) {
    List<String> others = new ArrayList<>();
    for (String location : locations) {
      if (SyncedLocalFiles.isLocal(location)) {
        SyncedLocalFiles.delete(location);
      } else {
        others.add(location);
      }
    }
    remote.deleteFiles(others);
  }

  @Override
  public Iterable<FileInfo> listPrefix(String prefix) {
    if (SyncedLocalFiles.isLocal(prefix)) {
      return SyncedLocalFiles.list(prefix);
    }
    // Iceberg's listing of Azure gives paths within the container, which it then cannot open.
    String root = prefix.replaceFirst("(?s)(://[^/]*).*", "$1/");
    return () ->
        StreamSupport.stream(remote.listPrefix(prefix).spliterator(), false)
            .map(
                file ->
                    file.location().contains("://")
                        ? file
                        : new FileInfo(root + file.location(), file.size(), file.createdAtMillis()))
            .iterator();
  }

  @Override
  public void deletePrefix(String prefix) {
    listPrefix(prefix).forEach(file -> deleteFile(file.location()));
  }

  @Override
  public void close() {
    remote.close();
  }
}
