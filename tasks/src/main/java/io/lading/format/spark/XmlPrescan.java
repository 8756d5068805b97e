package io.lading.format.spark;

import static javax.xml.stream.XMLStreamConstants.DTD;
import static javax.xml.stream.XMLStreamConstants.END_ELEMENT;
import static javax.xml.stream.XMLStreamConstants.START_ELEMENT;

import io.lading.format.BadFileException;
import io.lading.format.BadFileException.BadFileKind;
import io.lading.format.ReadLimits;
import java.io.FilterReader;
import java.io.IOException;
import java.io.Reader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;

/**
 * Scans an XML file before Spark reads it. Spark stops silently at a truncated document, and has to
 * be told which element is a record.
 */
final class XmlPrescan {
  /** What is known of the elements with one name. One inside another of the name is not counted. */
  private static final class Tag {
    private final String name;
    private final Set<Tag> children = new LinkedHashSet<>();
    private long count;
    private long largest;
    private long lineOfLargest;
    private boolean hasAttributes;
    private int open;
    private long start;
    private long line;

    Tag(String name) {
      this.name = name;
    }

    boolean isStructured() {
      return hasAttributes || !children.isEmpty();
    }
  }

  private final int maxRecordSize;
  private final Map<String, Tag> tags = new LinkedHashMap<>();
  private final Deque<Tag> open = new ArrayDeque<>();
  private boolean hasDoctype;
  private boolean rootHasData;
  private long read;
  private long readAtLastTag;
  private long line = 1;

  private XmlPrescan(int maxRecordSize) {
    this.maxRecordSize = maxRecordSize;
  }

  static XmlPrescan of(Path utf8, int maxRecordSize) throws IOException {
    XMLInputFactory factory = XMLInputFactory.newDefaultFactory();
    factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
    factory.setProperty(XMLInputFactory.IS_SUPPORTING_EXTERNAL_ENTITIES, false);
    factory.setProperty(XMLInputFactory.IS_NAMESPACE_AWARE, false);
    XmlPrescan outline = new XmlPrescan(maxRecordSize);
    try (Reader text = outline.counted(Files.newBufferedReader(utf8))) {
      outline.scan(factory.createXMLStreamReader(text));
    } catch (XMLStreamException e) {
      // The parser words its message in the machine's language, after a line about the place.
      String reason = String.valueOf(e.getMessage()).replaceFirst("(?s).*Message: ", "");
      throw new BadFileException(
          BadFileKind.CORRUPT,
          "line %s: the XML is malformed or truncated (%s). %sFix the file."
              .formatted(
                  e.getLocation() == null ? outline.line : e.getLocation().getLineNumber(),
                  reason.replaceFirst("\\.$", ""),
                  outline.hasDoctype ? "Entities from a DOCTYPE are never expanded. " : ""),
          e);
    }
    return outline;
  }

  private Reader counted(Reader text) {
    return new FilterReader(text) {
      @Override
      public int read(char[] target, int offset, int length) throws IOException {
        if (read - readAtLastTag > maxRecordSize) {
          throw ReadLimits.recordTooLarge(line, maxRecordSize, "");
        }
        int count = in.read(target, offset, length);
        read += Math.max(count, 0);
        return count;
      }
    };
  }

  private void scan(XMLStreamReader xml) throws XMLStreamException {
    while (xml.hasNext()) {
      int event = xml.next();
      if (event == START_ELEMENT) {
        line = xml.getLocation().getLineNumber();
        readAtLastTag = read;
        rootHasData |= open.isEmpty() && hasDataAttribute(xml);
        enter(xml.getLocalName(), xml.getAttributeCount() > 0);
      } else if (open.size() == 1 && xml.isCharacters() && !xml.isWhiteSpace()) {
        rootHasData = true;
      } else if (event == END_ELEMENT) {
        Tag tag = open.removeLast();
        if (--tag.open == 0 && read - tag.start > tag.largest) {
          tag.largest = read - tag.start;
          tag.lineOfLargest = tag.line;
        }
      } else if (event == DTD) {
        hasDoctype = true;
      }
    }
  }

  private static boolean hasDataAttribute(XMLStreamReader xml) {
    return IntStream.range(0, xml.getAttributeCount())
        .mapToObj(i -> xml.getAttributePrefix(i) + xml.getAttributeLocalName(i))
        .anyMatch(name -> !name.startsWith("xml") && !name.startsWith("xsi"));
  }

  private void enter(String name, boolean hasAttributes) {
    Tag tag = tags.computeIfAbsent(name, Tag::new);
    if (tags.size() > ReadLimits.COLUMNS) {
      throw ReadLimits.tooWide("line " + line);
    }
    if (open.size() > ReadLimits.NESTING) {
      throw ReadLimits.tooDeep("line " + line);
    }
    if (!open.isEmpty()) {
      open.getLast().children.add(tag);
    }
    open.addLast(tag);
    tag.hasAttributes |= hasAttributes;
    if (tag.open++ == 0) {
      tag.count++;
      tag.start = read;
      tag.line = line;
    }
  }

  /** The name of the records' element: the stated one, or else the most likely. */
  String recordTag(Optional<String> stated, DeclaredValueConverter conversion) {
    Tag root = tags.values().iterator().next();
    String name = stated.orElseGet(() -> guess(root, conversion));
    Tag tag = tags.get(name);
    if (tag == null && !root.children.isEmpty() && !isEmptyAround(root)) {
      throw new BadFileException(
          BadFileKind.CORRUPT,
          "the XML has no element named %s, only %s. Correct format.records."
              .formatted(name, tags.keySet().stream().limit(10).toList()));
    }
    if (tag != null && tag.largest > maxRecordSize) {
      throw ReadLimits.recordTooLarge(
          tag.lineOfLargest,
          maxRecordSize,
          ". If it holds the file's records, set format.records to their element's name");
    }
    return name;
  }

  private static boolean isEmptyAround(Tag root) {
    return root.children.stream().noneMatch(Tag::isStructured);
  }

  /** How many records Spark must find. */
  long count(String name) {
    Tag tag = tags.get(name);
    return tag == null ? 0 : tag.count;
  }

  private String guess(Tag root, DeclaredValueConverter conversion) {
    if (root.children.isEmpty()) {
      if (rootHasData) {
        conversion.warn(
            "<%1$s> holds no elements, so the file has no rows. To load it as one, set"
                    .formatted(root.name)
                + " format.records: "
                + root.name);
      }
      return "";
    }
    List<Tag> candidates =
        root.children.stream()
            .filter(tag -> root.children.size() == 1 || tag.count > 1)
            .filter(tag -> tag.isStructured() && tag != root)
            .toList();
    Tag tag = candidates.size() == 1 ? candidates.get(0) : root;
    boolean wrapper =
        tag.count == 1 && tag.children.stream().anyMatch(in -> in.count > 1 && in.isStructured());
    if (tag == root || root.children.size() > 1 || wrapper || rootHasData) {
      conversion.warn(
          "Each <%s> was loaded as a row, and nothing outside it. To choose another element, set"
                  .formatted(tag.name)
              + " format.records to its name.");
    }
    return tag.name;
  }
}
