package io.lading.table.parquet;

import io.lading.ByteBuilder;
import java.util.Optional;
import org.apache.iceberg.shaded.org.apache.parquet.bytes.BytesInput;
import org.apache.iceberg.shaded.org.apache.parquet.column.Encoding;
import org.apache.iceberg.shaded.org.apache.parquet.column.page.DictionaryPage;
import org.apache.iceberg.shaded.org.apache.parquet.schema.PrimitiveType;
import org.apache.iceberg.shaded.org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;
import org.jspecify.annotations.Nullable;

/**
 * Encodes the values of one column chunk. It starts with a dictionary, and goes over to the plain
 * encoding when the dictionary is full, or if it saves nothing on the first page.
 */
final class ValueEncoder {
  /** Is shown each different value of a page at least once, before the page is finished. */
  interface ValueObserver {
    void observe(long[] words, int count, byte[] text);
  }

  private final PrimitiveTypeName type;
  private final ParquetSettings settings;
  private final ValueObserver observer;
  private final boolean holdsSpans;

  /** What a value takes in the plain encoding, apart from any text. */
  private final int bytesPerValue;

  private final RunLengthEncoder ids = new RunLengthEncoder();
  private ByteBuilder plain = new ByteBuilder();
  private @Nullable ValueDictionary dictionary;
  private boolean isPlain;

  /** How many of the dictionary's entries the finished pages may refer to. */
  private int usedEntries;

  private boolean isFirstPage = true;

  /** What the first page's values would take in the plain encoding. */
  private long plainBytes;

  ValueEncoder(
      PrimitiveType column,
      ParquetSettings settings,
      boolean hasDictionary,
      ValueObserver observer) {
    this.type = column.getPrimitiveTypeName();
    this.settings = settings;
    this.observer = observer;
    this.holdsSpans =
        type == PrimitiveTypeName.BINARY || type == PrimitiveTypeName.FIXED_LEN_BYTE_ARRAY;
    this.bytesPerValue =
        switch (type) {
          case INT64, DOUBLE -> Long.BYTES;
          case FIXED_LEN_BYTE_ARRAY -> 0;
          default -> Integer.BYTES;
        };
    // As in parquet-java, whose readers of old versions expect no dictionary for these.
    this.isPlain =
        !hasDictionary
            || type == PrimitiveTypeName.BOOLEAN
            || type == PrimitiveTypeName.FIXED_LEN_BYTE_ARRAY;
  }

  void add(long[] words, int count, byte[] text) {
    if (!isPlain) {
      ValueDictionary known =
          dictionary == null
              ? new ValueDictionary(holdsSpans, bytesPerValue, settings.dictionarySize)
              : dictionary;
      dictionary = known;
      if (known.encode(words, count, text, ids)) {
        if (isFirstPage) {
          plainBytes +=
              (long) bytesPerValue * count + (holdsSpans ? PlainEncoder.length(words, count) : 0);
        }
        return;
      }
      goOverToPlain(known);
    }
    addPlain(words, count, text);
  }

  private void addPlain(long[] words, int count, byte[] text) {
    observer.observe(words, count, text);
    PlainEncoder.write(type, words, count, text, plain);
  }

  private void goOverToPlain(ValueDictionary known) {
    isPlain = true;
    addPlain(known.decode(ids), ids.size(), known.text());
    ids.clear();
    ids.releaseMemory();
    dictionary = usedEntries == 0 ? null : known;
  }

  /** Roughly the size of the open page's values. */
  long pageBytes() {
    return plain.size() + (long) ids.size() * idWidth() / Byte.SIZE;
  }

  long dictionaryBytes() {
    return dictionary == null ? 0 : dictionary.encodedSize();
  }

  long memory() {
    return plain.array().length + ids.memory() + (dictionary == null ? 0 : dictionary.memory());
  }

  private int idWidth() {
    return dictionary == null ? 0 : Math.max(1, RunLengthEncoder.bitWidth(dictionary.size() - 1));
  }

  /** Appends the open page's values to its levels, and returns their encoding. */
  @SuppressWarnings("deprecation") // Pages of version 1 name the dictionary's encoding so.
  Encoding finishPage(ByteBuilder body) {
    ValueDictionary known = dictionary;
    // Even for a page of nulls: Spark cannot read a page of ids that follows a plain one in a list.
    isPlain |= known == null;
    if (known != null && !isPlain) {
      int start = body.size();
      body.addLittleEndian(idWidth(), 1);
      ids.writeTo(body, idWidth());
      boolean saves = !isFirstPage || body.size() - start + known.encodedSize() < plainBytes;
      isFirstPage = false;
      if (saves) {
        long[] distinct = known.distinct(ids);
        observer.observe(distinct, distinct.length, known.text());
        usedEntries = known.size();
        ids.clear();
        return settings.writesVersion2Pages ? Encoding.RLE_DICTIONARY : Encoding.PLAIN_DICTIONARY;
      }
      body.resize(start);
      goOverToPlain(known);
    }
    if (type == PrimitiveTypeName.BOOLEAN) {
      PlainEncoder.packBooleans(plain, body);
    } else {
      body.add(plain.array(), 0, plain.size());
    }
    // A buffer that one very long value has grown is not kept.
    plain = plain.size() > 4L * settings.pageSize ? new ByteBuilder() : plain;
    plain.resize(0);
    return Encoding.PLAIN;
  }

  /** Call it between pages. */
  void releaseMemory() {
    plain = new ByteBuilder();
    ids.releaseMemory();
  }

  boolean hasPlainValues() {
    return isPlain;
  }

  /** Call it after the last page. */
  @SuppressWarnings("deprecation") // As above.
  Optional<DictionaryPage> dictionaryPage() {
    ValueDictionary known = dictionary;
    if (known == null || usedEntries == 0) {
      return Optional.empty();
    }
    ByteBuilder page = new ByteBuilder();
    PlainEncoder.write(type, known.entries(), usedEntries, known.text(), page);
    return Optional.of(
        new DictionaryPage(
            BytesInput.from(settings.compressor.compress(page.array(), 0, page.size())),
            page.size(),
            usedEntries,
            settings.writesVersion2Pages ? Encoding.PLAIN : Encoding.PLAIN_DICTIONARY));
  }
}
