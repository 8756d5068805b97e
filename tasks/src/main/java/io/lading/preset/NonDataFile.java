package io.lading.preset;

import io.lading.spec.source.PathGlob;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.lang3.StringUtils;

/**
 * Why a file is left out of a listing.
 *
 * @param kind a plural noun for the run's report, such as "checksum files"
 * @param sign the part of the path that shows it. A glob in {@code source.include} that spells this
 *     out brings the file back.
 */
public record NonDataFile(String kind, String sign) {
  private static final Set<String> UNFINISHED =
      Set.of(
          "filepart",
          "part",
          "partial",
          "tmp",
          "temp",
          "crdownload",
          "download",
          "opdownload",
          "gstmp",
          "uploading",
          "inprogress",
          "incomplete",
          "_copying_");
  private static final Set<String> CHECKSUMS =
      Set.of(
          "md5",
          "md5sum",
          "sha1",
          "sha1sum",
          "sha224",
          "sha384",
          "sha256",
          "sha256sum",
          "sha512",
          "sha512sum",
          "crc",
          "crc32",
          "checksum",
          "sfv",
          "sig");

  private record NameRule(String kind, Pattern name) {
    NameRule(String kind, String name) {
      this(kind, Pattern.compile(name, Pattern.DOTALL));
    }
  }

  // Each pattern's first group is its sign.
  private static final List<NameRule> NAMES =
      List.of(
          new NameRule(
              "markers",
              "(_success$|_(?:common_)?metadata$|_started|_committed)(_\\w+)?|.*_\\$folder\\$"),
          new NameRule(
              "checksum files", "((?:md5|sha1|sha256|sha512|check)sums?)(\\.(txt|asc|sig|gpg))?"),
          new NameRule("READMEs", "(readme)[^.]*(\\.(md|txt|rst|html|pdf))?"),
          new NameRule(
              "access test objects",
              "(aws-programmatic-access-test-object|elb(?:access|connection)logtestfile|configwritabilitycheckfile|ownership-challenge)(-.*\\.txt)?"),
          new NameRule("hidden files", "(thumbs\\.db|desktop\\.ini|~\\$).*"));
  private static final String FIRST_LETTERS = "_mscraeotd~";
  private static final Pattern FOLDER =
      Pattern.compile("/(_temporary|_spark_metadata|__macosx|[^/]*\\.download)/");

  /** Applies the rules that hold in any source. */
  public static Optional<NonDataFile> of(String relativePath) {
    String path = "/" + relativePath.toLowerCase(Locale.ROOT);
    String name = path.substring(path.lastIndexOf('/') + 1);
    String extension = name.contains(".") ? name.substring(name.lastIndexOf('.') + 1) : "";
    String beforeTxt =
        extension.equals("txt")
            ? StringUtils.substringAfterLast(StringUtils.substringBeforeLast(name, "."), ".")
            : extension;
    if (path.contains("/.")) {
      return Optional.of(new NonDataFile("hidden files", "/."));
    } else if (UNFINISHED.contains(extension)) {
      return Optional.of(new NonDataFile("unfinished uploads", "." + extension));
    } else if (CHECKSUMS.contains(beforeTxt)) {
      return Optional.of(
          new NonDataFile("checksum files", name.substring(name.lastIndexOf("." + beforeTxt))));
    } else if (extension.equals("swp") || name.endsWith("~")) {
      return Optional.of(
          new NonDataFile("other tools' working files", name.endsWith("~") ? "~" : ".swp"));
    }
    // A listing asks of every file, so the patterns are tried on few of them.
    if (path.contains("/_") || path.contains(".download/")) {
      Matcher folder = FOLDER.matcher(path);
      if (folder.find()) {
        return Optional.of(new NonDataFile("other tools' working files", folder.group(1)));
      }
    }
    if (name.isEmpty() || (FIRST_LETTERS.indexOf(name.charAt(0)) < 0 && !name.endsWith("$"))) {
      return Optional.empty();
    }
    for (NameRule rule : NAMES) {
      Matcher match = rule.name().matcher(name);
      if (match.matches()) {
        return Optional.of(
            new NonDataFile(rule.kind(), Objects.requireNonNullElse(match.group(1), "$folder$")));
      }
    }
    return Optional.empty();
  }

  /**
   * Whether the glob asks for such files in particular, as {@code *.tmp} does and {@code *} does
   * not.
   */
  public boolean isNamedBy(PathGlob glob) {
    String text = "/" + glob.toString().toLowerCase(Locale.ROOT);
    String wanted = sign.toLowerCase(Locale.ROOT);
    // An extension must end the glob, or one of its alternatives as in *.{csv,tmp}.
    return wanted.startsWith(".")
        ? Pattern.compile("[.{,]" + Pattern.quote(wanted.substring(1)) + "([,}]|$)")
            .matcher(text)
            .find()
        : text.contains(wanted);
  }
}
