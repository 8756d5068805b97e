package io.lading.format.bytes;

import io.lading.format.BadFileException;
import io.lading.format.BadFileException.BadFileKind;
import io.lading.spec.format.FormatSpec;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/** Recognises a file's type from its first bytes. */
public final class FileSignature {
  private record KnownSignature(String magic, String what, String advice) {}

  static final String EXPORT = "Save its data as CSV, or leave it out with source.exclude.";
  private static final String EXCLUDE = "Leave it out with source.exclude.";
  private static final String REPACK = "Use gzip, zstd, xz, zip or tar.";
  private static final String DECRYPT = "Decrypt it first.";
  private static final List<KnownSignature> TEXTUAL =
      List.of(
          new KnownSignature("%PDF-", "a PDF document", EXPORT),
          new KnownSignature("{\\rtf", "an RTF document", EXPORT),
          new KnownSignature("-----BEGIN PGP", "encrypted or signed with PGP", DECRYPT),
          new KnownSignature(
              "version https://git-lfs", "a Git LFS pointer", "Upload the file itself."));
  private static final List<KnownSignature> BINARY =
      List.of(
          new KnownSignature(
              "\u00d0\u00cf\u0011\u00e0",
              "an Excel workbook that is old (.xls) or encrypted, or another Office document",
              "Save it as .xlsx without a password, or leave it out with source.exclude."),
          new KnownSignature("SQLite format 3", "an SQLite database", EXPORT),
          new KnownSignature("ARROW1", "an Arrow (Feather) file", "Save it as Parquet."),
          new KnownSignature("\u0089HDF", "an HDF5 file", EXPORT),
          new KnownSignature("SEQ\u0006", "a Hadoop sequence file", EXPORT),
          new KnownSignature("PARE", "an encrypted Parquet file", DECRYPT),
          new KnownSignature("Salted__", "encrypted with OpenSSL", DECRYPT),
          new KnownSignature("\u0089PNG", "a PNG image", EXCLUDE),
          new KnownSignature("\u00ff\u00d8\u00ff", "a JPEG image", EXCLUDE),
          new KnownSignature("GIF8", "a GIF image", EXCLUDE),
          new KnownSignature("\u007fELF", "a program", EXCLUDE),
          new KnownSignature("7z\u00bc\u00af", "a 7-Zip archive", REPACK),
          new KnownSignature("Rar!", "a RAR archive", REPACK),
          new KnownSignature("LZ4Block", "compressed in lz4-java's own blocks", REPACK),
          new KnownSignature("\u0089LZO", "compressed with LZO", REPACK),
          new KnownSignature("\u001f\u009d", "compressed with Unix compress", REPACK));

  private FileSignature() {}

  /** Parquet, ORC or Avro. A header such as {@code ORCID,name} is none of them. */
  public static Optional<FormatSpec.Format> container(byte[] head) {
    if (has(head, 0, "Obj\u0001")) {
      return Optional.of(FormatSpec.Format.AVRO);
    }
    if (has(head, 0, "PAR1") && (head.length == 4 || controls(head) > 0)) {
      return Optional.of(FormatSpec.Format.PARQUET);
    }
    return has(head, 0, "ORC") && controls(head) > 0
        ? Optional.of(FormatSpec.Format.ORC)
        : Optional.empty();
  }

  public static boolean isZip(byte[] head) {
    return has(head, 0, "PK\u0003\u0004") || has(head, 0, "PK\u0005\u0006");
  }

  /** An archive with no files is nothing but its end mark, so there the name decides. */
  public static boolean isTar(byte[] head, String name) {
    return (has(head, 257, "ustar") && controls(head) > 0)
        || (head.length == 512
            && Arrays.equals(head, new byte[512])
            && name.matches("(?is).*\\.(tar(\\.\\w+)?|tgz)"));
  }

  /** Fails for a kind of file that is known and cannot be loaded. */
  public static void refuseUnsupported(byte[] head) {
    refuse(head, TEXTUAL);
    if (controls(head) > 0) {
      refuse(head, BINARY);
    }
  }

  public static BadFileException unsupported(String what, String advice) {
    return new BadFileException(
        BadFileKind.UNSUPPORTED,
        "it is %s, which Lading does not read. %s".formatted(what, advice));
  }

  private static void refuse(byte[] head, List<KnownSignature> kinds) {
    for (KnownSignature kind : kinds) {
      if (has(head, 0, kind.magic)) {
        throw unsupported(kind.what, kind.advice);
      }
    }
  }

  /** Whether the bytes hold a control character, or do not start with a printable one. */
  static boolean isBinary(byte[] head) {
    return controls(head) > 0 || (head.length > 0 && head[0] < ' ');
  }

  /** The number of control characters that text has no use for. */
  public static int controls(byte[] bytes) {
    int count = 0;
    for (byte b : bytes) {
      if (b >= 0 && b < ' ' && (b < '\t' || b > '\r') && b != 0x1B) {
        count++;
      }
    }
    return count;
  }

  /** Whether the bytes at the offset are the magic's characters, one each. */
  public static boolean has(byte[] head, int offset, String magic) {
    if (head.length < offset + magic.length()) {
      return false;
    }
    for (int i = 0; i < magic.length(); i++) {
      if (head[offset + i] != (byte) magic.charAt(i)) {
        return false;
      }
    }
    return true;
  }
}
