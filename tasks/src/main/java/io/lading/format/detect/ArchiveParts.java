package io.lading.format.detect;

import io.lading.format.MultiPartReader;
import io.lading.format.RecordReader;
import io.lading.format.bytes.Archive;
import io.lading.format.bytes.DecompressedContent;
import java.io.IOException;
import java.util.List;
import java.util.Optional;

/** The files in an archive, each with a format of its own. */
final class ArchiveParts implements MultiPartReader.Parts {
  /** Opens the reader for one of the files. */
  interface MemberOpener {
    RecordReader open(DecompressedContent content, String name) throws IOException;
  }

  private final Archive archive;
  private final MemberOpener opener;
  private String name = "";

  ArchiveParts(Archive archive, MemberOpener opener) {
    this.archive = archive;
    this.opener = opener;
  }

  @Override
  public Optional<String> next() throws IOException {
    Optional<String> next = archive.next();
    name = next.orElse("");
    return next;
  }

  @Override
  public RecordReader open() throws IOException {
    return opener.open(archive.open(), name);
  }

  @Override
  public String label(String member) {
    return member + " in the archive";
  }

  @Override
  public String description(Optional<String> first) {
    return archive.description(first);
  }

  @Override
  public List<String> warnings() {
    return archive.warnings();
  }

  @Override
  public void close() throws IOException {
    archive.close();
  }
}
