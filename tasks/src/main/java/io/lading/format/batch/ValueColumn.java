package io.lading.format.batch;

import io.lading.ByteBuilder;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The values that a batch's records have at one place, such as one key, in the order of the file.
 * Each has a {@link ValueTag}, a 64-bit word, and an owner: the number of the object or entry that
 * it is in. Nulls are left out, so a rare key takes no room in the records that lack it.
 *
 * <p>The arrays are given out without a copy, and may be longer than {@link #size}.
 */
public final class ValueColumn {
  private static final int BYTES_PER_VALUE = Integer.BYTES + 1 + Long.BYTES;
  private static final int[] NO_OWNERS = {};
  private static final byte[] NO_TAGS = {};
  private static final long[] NO_WORDS = {};

  /** Knows which record an owner belongs to. */
  interface Parent {
    int recordOf(int owner);
  }

  private final BatchStorage storage;
  private final @Nullable Parent parent;
  private int size;
  private int[] owners = NO_OWNERS;
  private byte[] tags = NO_TAGS;
  private long[] words = NO_WORDS;
  private int tagSet;
  private boolean wasTruncated;
  private @Nullable ObjectColumns objects;
  private @Nullable EntryColumns lists;
  private @Nullable EntryColumns maps;
  private @Nullable ValueColumn asMaps;
  private @Nullable ParsedLiterals literals;

  /** The column of the records themselves. Each is its own owner. */
  public ValueColumn(BatchStorage storage) {
    this(storage, null);
  }

  ValueColumn(BatchStorage storage, @Nullable Parent parent) {
    this.storage = storage;
    this.parent = parent;
  }

  /** Owners must come in ascending order. What is inside a value is added before the value. */
  public void add(int owner, byte tag, long word) {
    int at = size;
    if (at == tags.length) {
      grow();
    }
    owners[at] = owner;
    tags[at] = tag;
    words[at] = word;
    tagSet |= 1 << tag;
    size = at + 1;
  }

  private void grow() {
    int capacity = storage.capacityAfter(size);
    storage.countMemory((long) BYTES_PER_VALUE * (capacity - size));
    owners = Arrays.copyOf(owners, capacity);
    tags = Arrays.copyOf(tags, capacity);
    words = Arrays.copyOf(words, capacity);
  }

  /** Takes back the values of this owner and of later ones, finished or not. */
  public void truncate(int owner) {
    while (size > 0 && owners[size - 1] >= owner) {
      size--;
      wasTruncated = true;
    }
    if (objects != null) {
      objects.truncate(size);
    }
    if (lists != null) {
      lists.truncate(size);
    }
  }

  public int size() {
    return size;
  }

  public int[] owners() {
    return owners;
  }

  public byte[] tags() {
    return tags;
  }

  public long[] words() {
    return words;
  }

  /** The tags that its values have, as a set of bits. */
  public int tagSet() {
    if (wasTruncated) {
      wasTruncated = false;
      tagSet = 0;
      for (int i = 0; i < size; i++) {
        tagSet |= 1 << tags[i];
      }
    }
    return tagSet;
  }

  public boolean has(byte tag) {
    return (tagSet() & 1 << tag) != 0;
  }

  /** The index of an owner's value, or a negative number if that is null. */
  public int indexOf(int owner) {
    return owner < size && owners[owner] == owner
        ? owner
        : Arrays.binarySearch(owners, 0, size, owner);
  }

  /** The number of the record, within the batch, that a value is part of. */
  public int recordOf(int index) {
    return parent == null ? index : parent.recordOf(owners[index]);
  }

  /** Whether two single values are written alike. */
  public boolean same(int index, int other) {
    return tags[index] == tags[other]
        && (words[index] == words[other]
            || (ValueTag.hasSpan(tags[index]) && text().same(words[index], words[other])));
  }

  public BatchStorage storage() {
    return storage;
  }

  public ByteBuilder text() {
    return storage.text();
  }

  /** The members of the values that are objects. */
  public ObjectColumns objects() {
    if (objects == null) {
      objects = new ObjectColumns(this);
    }
    return objects;
  }

  /** The elements of the values that are lists. */
  public EntryColumns lists() {
    if (lists == null) {
      lists = new EntryColumns(this);
    }
    return lists;
  }

  /** The entries of the values that are maps. */
  public EntryColumns maps() {
    if (maps == null) {
      maps = new EntryColumns(this);
    }
    return maps;
  }

  /** The same values with each object turned into a map, for a column that is complete. */
  public ValueColumn withObjectsAsMaps() {
    if (asMaps == null) {
      asMaps = has(ValueTag.OBJECT) ? ValueCopier.objectsAsMaps(this, index -> true) : this;
    }
    return asMaps;
  }

  /** The plain numbers and times among its values, for a column that is complete. */
  public ParsedLiterals literals(LiteralScanner scanner) {
    if (literals == null || !literals.cameFrom(scanner)) {
      literals = scanner.scan(this);
    }
    return literals;
  }

  /** Does the work of {@link #literals} ahead of time, for this column and all below it. */
  public void scanAll(LiteralScanner scanner) {
    if ((tagSet() & ~ValueTag.NESTED) != 0) {
      literals(scanner);
    }
    if (objects != null) {
      objects.members().forEach(member -> member.values().scanAll(scanner));
    }
    if (lists != null) {
      lists.values().scanAll(scanner);
    }
  }

  /** An empty column for the same place. */
  ValueColumn sibling() {
    return new ValueColumn(storage, parent);
  }
}
