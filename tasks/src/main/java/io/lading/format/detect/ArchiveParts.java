package io.lading.format.detect;

import io.lading.QuantityFormat;
import io.lading.format.MultiPartReader;
import io.lading.format.RecordReader;
import io.lading.format.bytes.Archive;
import io.lading.format.bytes.DecompressedContent;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/** The files in an archive, each with a format of its own. */
final class ArchiveParts implements MultiPartReader.Parts {
  /** Opens the reader for one of the files. */
  interface MemberOpener {
    RecordReader open(DecompressedContent content, String name) throws IOException;
  }

  /** What operating systems and jobs leave beside the data. */
  private static final Pattern CLUTTER =
      Pattern.compile("(^|/)(__MACOSX/|\\._|\\.DS_Store$|\\..*\\.crc$|_SUCCESS$|Thumbs\\.db$)");

  /** Hidden files, READMEs and checksums. A sender could use such a name for data. */
  private static final Pattern PROBABLY_NOT_DATA =
      Pattern.compile(
          "(^|/)(\\.[^./]|(readme|(md5|sha1|sha256|sha512|check)sums?)(\\.(md|txt|rst|html|pdf))?$)"
              + "|\\.(md5|sha1|sha256|sha512)$",
          Pattern.CASE_INSENSITIVE);

  private final Archive archive;
  private final MemberOpener opener;
  private String name = "";
  private long files;
  private long leftOut;
  private String firstLeftOut = "";

  ArchiveParts(Archive archive, MemberOpener opener) {
    this.archive = archive;
    this.opener = opener;
  }

  @Override
  public Optional<String> next() throws IOException {
    for (Optional<String> next = archive.next(); next.isPresent(); next = archive.next()) {
      name = next.get();
      if (!CLUTTER.matcher(name).find() && !leavesOut()) {
        files++;
        return next;
      }
    }
    return Optional.empty();
  }

  private boolean leavesOut() {
    boolean notData = PROBABLY_NOT_DATA.matcher(name).find();
    firstLeftOut = notData && leftOut++ == 0 ? name : firstLeftOut;
    return notData;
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
    return first
        .map(text -> text + (files > 1 ? " of " + files + " files" : ""))
        .orElse("an empty " + archive.kind() + " archive");
  }

  @Override
  public List<String> warnings() {
    List<String> warnings = new ArrayList<>(archive.warnings());
    if (leftOut > 0) {
      warnings.add(
          "Left out %s in the archive, such as %s. Hidden files, READMEs and checksums are not read. To load one, rename it or its folder."
              .formatted(QuantityFormat.format(leftOut, "file"), firstLeftOut));
    }
    return warnings;
  }

  @Override
  public void close() throws IOException {
    archive.close();
  }
}
