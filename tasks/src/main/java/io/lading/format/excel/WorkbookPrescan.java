package io.lading.format.excel;

import io.lading.QuantityFormat;
import io.lading.format.BadFileException;
import io.lading.format.BadFileException.BadFileKind;
import io.lading.format.ReadLimits;
import io.lading.format.bytes.BulkStream;
import io.lading.format.bytes.FileSignature;
import io.lading.format.bytes.ZipArchive;
import java.io.IOException;
import java.io.InputStream;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.apache.commons.lang3.math.NumberUtils;
import org.jspecify.annotations.Nullable;

/** Checks a workbook's XML against the limits before the library reads it, as that has none. */
final class WorkbookPrescan {
  /** The parts that the library reads. It holds all but the first two in memory. */
  private static final Set<String> ROOTS =
      Set.of("worksheet", "sst", "workbook", "styleSheet", "Types", "Relationships");

  /** Excel's last column is XFD. */
  private static final Pattern CELL_ADDRESS = Pattern.compile("[A-Z]{1,3}\\d{1,7}");

  /** The library compares each cell with every array formula so far. */
  private static final int MAX_ARRAY_FORMULAS = 2_000;

  /** It keeps each formula that was filled into a range of cells. */
  private static final int MAX_SHARED_FORMULAS = 100_000;

  private static final int MAX_NUMBER_LENGTH = 1_000;
  private static final int MAX_CELLS = 16_384;

  private final int maxRecordSize;
  private final XMLInputFactory xml = XMLInputFactory.newDefaultFactory();
  private String part = "";
  private long recordBytes;
  private int cells;
  private int arrayFormulas;
  private int sharedFormulas;
  private String cellType = "";
  private boolean awaitsResult;
  private long unsavedFormulas;
  private long texts;
  private long highestText = -1;

  private WorkbookPrescan(int maxRecordSize) {
    this.maxRecordSize = maxRecordSize;
    xml.setProperty(XMLInputFactory.SUPPORT_DTD, false);
    xml.setProperty(XMLInputFactory.IS_SUPPORTING_EXTERNAL_ENTITIES, false);
  }

  /** Says whether some formula has no saved result, which the library shows like an empty one. */
  static boolean check(ZipArchive zip, int maxRecordSize) throws IOException {
    WorkbookPrescan scan = new WorkbookPrescan(maxRecordSize);
    for (Optional<String> name = zip.next(); name.isPresent(); name = zip.next()) {
      if (name.get().endsWith(".xml") || name.get().endsWith(".rels")) {
        try (InputStream bytes = zip.open()) {
          scan.check(name.get(), bytes);
        }
      }
    }
    // The library would give such a cell the empty text.
    if (scan.highestText >= scan.texts) {
      throw damaged("a cell refers to a text that is not in it", null);
    }
    return scan.unsavedFormulas > 0;
  }

  private void check(String name, InputStream bytes) {
    part = name;
    recordBytes = 0;
    arrayFormulas = 0;
    sharedFormulas = 0;
    try {
      XMLStreamReader reader = xml.createXMLStreamReader(limited(bytes));
      for (int depth = 0; reader.hasNext(); ) {
        int event = reader.next();
        if (event == XMLStreamConstants.START_ELEMENT) {
          if (depth++ == 0 && !ROOTS.contains(reader.getLocalName())) {
            return;
          }
          element(reader, depth);
          depth -= reader.isEndElement() ? 1 : 0;
        } else if (event == XMLStreamConstants.END_ELEMENT) {
          depth--;
        }
      }
    } catch (XMLStreamException e) {
      throw damaged("its part %s is not valid XML".formatted(name), e);
    }
  }

  private void element(XMLStreamReader reader, int depth) throws XMLStreamException {
    if (depth > ReadLimits.NESTING) {
      throw ReadLimits.tooDeep(part);
    }
    switch (reader.getLocalName()) {
      case "row", "si" -> {
        recordBytes = 0;
        cells = 0;
        texts += reader.getLocalName().equals("si") ? 1 : 0;
      }
      case "v" -> {
        value(reader.getElementText());
      }
      case "c" -> cell(reader);
      case "f" -> formula(reader);
      case "workbook" -> {
        if (String.valueOf(reader.getNamespaceURI()).startsWith("http://purl.oclc.org/")) {
          throw FileSignature.unsupported(
              "a Strict Open XML workbook", "Save it as an ordinary .xlsx.");
        }
      }
      default -> {}
    }
  }

  private void formula(XMLStreamReader reader) {
    awaitsResult = true;
    unsavedFormulas++;
    boolean array = "array".equals(reader.getAttributeValue(null, "t"));
    if (array && ++arrayFormulas > MAX_ARRAY_FORMULAS) {
      throw tooManyFormulas(MAX_ARRAY_FORMULAS, "array formula");
    } else if (reader.getAttributeValue(null, "ref") != null
        && ++sharedFormulas > MAX_SHARED_FORMULAS) {
      throw tooManyFormulas(MAX_SHARED_FORMULAS, "shared formula");
    }
  }

  private BadFileException tooManyFormulas(int limit, String kind) {
    return ReadLimits.exceeded(
        "%s: more than the limit of %s. Paste their values in their place."
            .formatted(part, QuantityFormat.format(limit, kind)));
  }

  private void value(String text) {
    if (text.length() > MAX_NUMBER_LENGTH && !cellType.equals("str")) {
      throw ReadLimits.exceeded(
          "%s: past the limit of %s characters for a number. Fix the file."
              .formatted(part, MAX_NUMBER_LENGTH));
    } else if (cellType.equals("s")) {
      highestText = Math.max(highestText, NumberUtils.toLong(text, -1));
    } else if (awaitsResult && (!text.isEmpty() || cellType.equals("str"))) {
      unsavedFormulas--;
    }
  }

  private void cell(XMLStreamReader reader) {
    cellType = String.valueOf(reader.getAttributeValue(null, "t"));
    awaitsResult = false;
    String address = reader.getAttributeValue(null, "r");
    if (++cells > MAX_CELLS || (address != null && !CELL_ADDRESS.matcher(address).matches())) {
      throw ReadLimits.tooWide(part);
    } else if (cellType.equals("d")) {
      throw FileSignature.unsupported(
          "a workbook that stores its dates as ISO text", "Open it in Excel and save it again.");
    }
  }

  private InputStream limited(InputStream bytes) {
    return new BulkStream() {
      @Override
      public int read(byte[] target, int offset, int length) throws IOException {
        int count = bytes.read(target, offset, length);
        recordBytes += Math.max(count, 0);
        if (recordBytes > maxRecordSize) {
          throw ReadLimits.exceeded(
              "%s: a row or a text is larger than the limit of %s. If it is meant to be so large, raise format.options.max_record_size."
                  .formatted(part, QuantityFormat.formatSize(maxRecordSize)));
        }
        return count;
      }
    };
  }

  static BadFileException damaged(String why, @Nullable Exception cause) {
    return new BadFileException(
        BadFileKind.CORRUPT, "the workbook is damaged: %s. Save it again.".formatted(why), cause);
  }
}
