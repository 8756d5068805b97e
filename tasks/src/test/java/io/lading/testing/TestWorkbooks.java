package io.lading.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.function.Consumer;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.dhatim.fastexcel.Workbook;
import org.dhatim.fastexcel.Worksheet;

/** Makes Excel workbooks. */
public final class TestWorkbooks {
  private static final String TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.";

  private TestWorkbooks() {}

  public static byte[] workbook(Consumer<Workbook> fill) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (Workbook workbook = new Workbook(bytes, "test", "1.0")) {
      fill.accept(workbook);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteArray();
  }

  /** Writes texts and numbers into a row, from a column on. */
  public static void row(Worksheet sheet, int row, int column, Object... values) {
    for (int i = 0; i < values.length; i++) {
      if (values[i] instanceof Number number) {
        sheet.value(row, column + i, number);
      } else if (values[i] != null) {
        sheet.value(row, column + i, values[i].toString());
      }
    }
  }

  /** A workbook from the XML of its rows and of its shared strings, with no styles. */
  public static byte[] ofXml(CharSequence rows, CharSequence strings) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ZipOutputStream zip = new ZipOutputStream(bytes)) {
      part(
          zip,
          "[Content_Types].xml",
          "<Types><Override PartName='/xl/sharedStrings.xml' ContentType='"
              + TYPE
              + "sharedStrings+xml'/></Types>");
      part(
          zip,
          "xl/workbook.xml",
          "<workbook xmlns:r='http://schemas.openxmlformats.org/officeDocument/2006/relationships'><sheets><sheet name='S' sheetId='1' r:id='a'/></sheets></workbook>");
      part(
          zip,
          "xl/_rels/workbook.xml.rels",
          "<Relationships><Relationship Id='a' Target='sheet.xml'/></Relationships>");
      part(zip, "xl/sheet.xml", "<worksheet><sheetData>" + rows + "</sheetData></worksheet>");
      part(zip, "xl/sharedStrings.xml", "<sst>" + strings + "</sst>");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteArray();
  }

  private static void part(ZipOutputStream zip, String name, String xml) throws IOException {
    zip.putNextEntry(new ZipEntry(name));
    zip.write(xml.getBytes(UTF_8));
  }
}
