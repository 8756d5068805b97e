package io.lading.format.detect;

import static io.lading.format.ReadResult.QUARANTINE;
import static io.lading.format.ReadResult.read;
import static io.lading.format.ReadResult.refusal;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.lading.format.BadFileException;
import io.lading.format.BadRecord;
import io.lading.format.ReadResult;
import io.lading.testing.TestWorkbooks;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.Arrays;
import java.util.zip.Deflater;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveOutputStream;
import org.apache.commons.compress.archivers.tar.TarConstants;
import org.apache.commons.lang3.ArrayUtils;
import org.junit.jupiter.api.Test;

class ArchiveTest {
  /** Zips names and contents, given in turn. Contents and result have a character for each byte. */
  private static String zip(int level, String... entries) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ZipOutputStream zip = new ZipOutputStream(bytes)) {
      zip.setLevel(level);
      for (int i = 0; i < entries.length; i += 2) {
        zip.putNextEntry(new ZipEntry(entries[i]));
        zip.write(entries[i + 1].getBytes(ISO_8859_1));
      }
    }
    return bytes.toString(ISO_8859_1);
  }

  private static byte[] zip(String... entries) throws IOException {
    return zip(Deflater.DEFAULT_COMPRESSION, entries).getBytes(ISO_8859_1);
  }

  @Test
  void everyFileIsReadByItsOwnFormat() throws IOException {
    ReadResult reading =
        read(
            "export",
            zip(
                "in/", "",
                "in/a.csv", "n;s\n1\n",
                "__MACOSX/in/._a.csv", "\0\5\26\7",
                "../b.json", "{\"n\":2}",
                "in/.DS_Store", "\0"));
    assertThat(reading.rows()).containsExactly("n=1|s=null", "n=2");
    assertThat(reading.prototype().orElseThrow().keys()).containsExactly("n", "s");
    assertThat(reading.description()).isEqualTo("CSV, separated by ';', zip of 2 files");
    assertThat(reading.warnings()).singleElement().asString().startsWith("in/a.csv in the archive");
    assertThat(read("a.zip", zip()).items()).isEmpty();
  }

  @Test
  void faultsNameTheFileInside() throws IOException {
    byte[] bytes = zip("a.csv", "n\n1\n", "b.csv", "n,s\n1,a\n2,b,c\n");
    assertThat(refusal("a.zip", bytes)).hasMessageStartingWith("b.csv in the archive: line 3: ");
    assertThat(read("a.zip", bytes, QUARANTINE).items())
        .contains(
            new BadRecord(3, "2,b,c", "b.csv in the archive: 3 fields, but the header has 2."));
    assertThat(refusal("a.zip", zip("terms.pdf", "%PDF-1.7")))
        .hasMessageStartingWith("terms.pdf in the archive: it is a PDF");
    assertThat(refusal("a.zip", zip("inner.zip", zip(1, "a.csv", "n\n1\n"))))
        .hasMessageContaining("another archive");
  }

  @Test
  void aTruncatedArchiveFails() throws IOException {
    byte[] whole = zip("a.csv", "n\n1\n", "b.csv", "n\n2\n");
    for (int length = 4; length < whole.length; length++) {
      assertThat(refusal("a.zip", Arrays.copyOf(whole, length))).hasMessageContaining("truncated");
    }
  }

  @Test
  void anAlteredValueFailsItsChecksum() throws IOException {
    String altered = zip(Deflater.NO_COMPRESSION, "a.csv", "n\n1000\n").replace("1000", "9000");
    assertThat(refusal("a.zip", altered.getBytes(ISO_8859_1))).hasMessageContaining("damaged");
  }

  @Test
  void otherKindsOfWorkbookAreNamed() throws IOException {
    assertThat(refusal("a.xlsb", zip("[Content_Types].xml", "", "xl/workbook.bin", "")))
        .hasMessageContainingAll("a binary Excel workbook", "as .xlsx");
    assertThat(refusal("a.ods", zip("mimetype", "", "content.xml", "")))
        .hasMessageContaining("OpenDocument");
  }

  private static byte[] tar(String... entries) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (TarArchiveOutputStream tar = new TarArchiveOutputStream(bytes)) {
      tar.setLongFileMode(TarArchiveOutputStream.LONGFILE_GNU);
      for (int i = 0; i < entries.length; i += 2) {
        boolean link = entries[i].endsWith(".link");
        TarArchiveEntry entry =
            link
                ? new TarArchiveEntry(entries[i], TarConstants.LF_SYMLINK)
                : new TarArchiveEntry(entries[i]);
        entry.setSize(entries[i + 1].length());
        if (entries[i].startsWith("wordy")) {
          entry.addPaxHeader("comment", "x".repeat(200_000));
        }
        tar.putArchiveEntry(entry);
        tar.write(entries[i + 1].getBytes(ISO_8859_1));
        tar.closeArchiveEntry();
      }
    }
    return bytes.toByteArray();
  }

  @Test
  void aTarArchiveIsReadLikeAZip() throws IOException {
    String book = new String(TestWorkbooks.ofXml("<row><c><v>3</v></c></row>", ""), ISO_8859_1);
    ReadResult reading =
        read(
            "dump",
            tar(
                "./in/",
                "",
                "./in/a.csv",
                "n,s\n1,x\n",
                "./in/._a.csv",
                "\0\5",
                "latest.link",
                "",
                "b".repeat(200) + ".json",
                "{\"n\":2}",
                "c.xlsx",
                book));
    assertThat(reading.rows()).containsExactly("n=1|s=x", "n=2", "column_1=3");
    assertThat(reading.description()).isEqualTo("CSV, separated by ',', tar of 3 files");
    assertThat(reading.roles()).isEqualTo("header=1 rows=3");
    assertThat(reading.allWarnings()).contains("Left out 1 link", "latest.link");
    assertThat(read("a.tar", tar()).items()).isEmpty();
    assertThat(read("a.tar", tar(".export/a.csv", "n\n1\n")).allWarnings())
        .contains("Left out 1 file", "Hidden files", ".export/a.csv");
  }

  @Test
  void aReadmeAndChecksumsInAnArchiveAreNotData() throws IOException {
    ReadResult reading =
        read(
            "a.zip",
            zip(
                "out/README.txt", "Sales, by shop\nAsk us, if in doubt\n",
                "out/readme_views.csv", "n\n1\n",
                "out/readme_views.csv.md5", "9e107d9d372bb6826bd81d3542a419d6\n",
                "SHA256SUMS", "9e10  out/readme_views.csv\n"));
    assertThat(reading.rows()).containsExactly("n=1");
    assertThat(reading.allWarnings()).contains("Left out 3 files", "out/README.txt");
  }

  @Test
  void aTarArchiveThatIsCutOrHasMoreAfterItsEndFails() throws IOException {
    byte[] whole = tar("a.csv", "n\n1\n", "b.csv", "n\n2\n");
    for (int length = 300; length < 5 * 512; length += 4) {
      assertThat(refusal("a.tar", Arrays.copyOf(whole, length), QUARANTINE))
          .hasMessageContaining("truncated");
    }
    assertThat(refusal("a.tar", ArrayUtils.addAll(whole, whole)))
        .hasMessageContaining("more data follows");
    assertThat(refusal("a.tar", tar("wordy.csv", "x")).kind())
        .isEqualTo(BadFileException.BadFileKind.LIMIT_EXCEEDED);
  }

  @Test
  void aBombIsRefusedBeforeItIsRead() throws IOException {
    assertThat(refusal("a.zip", zip("a.csv", "\n".repeat(65_000_000))).kind())
        .isEqualTo(BadFileException.BadFileKind.LIMIT_EXCEEDED);
  }
}
