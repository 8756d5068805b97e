package io.lading.schema.column;

import io.lading.ArraySpan;
import io.lading.ByteBuilder;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.apache.iceberg.StructLike;
import org.apache.iceberg.types.Type;
import org.jspecify.annotations.Nullable;

/** Builds a {@link TypedColumn} from words, or from Iceberg's internal values. */
public final class TypedColumnBuilder {
  private final Type type;
  private final ByteBuilder text;
  private final List<TypedColumnBuilder> children;
  private int[] owners;
  private long[] words;
  private int size;
  private int entries;

  public TypedColumnBuilder(Type type, ByteBuilder text, int capacity) {
    this.type = type;
    this.text = text;
    this.owners = new int[capacity];
    this.words = new long[capacity];
    this.children =
        type.isNestedType()
            ? type.asNestedType().fields().stream()
                .map(field -> new TypedColumnBuilder(field.type(), text, 0))
                .toList()
            : List.of();
  }

  public void addWord(int owner, long word) {
    if (size == owners.length) {
      owners = Arrays.copyOf(owners, Math.max(16, 2 * size));
      words = Arrays.copyOf(words, owners.length);
    }
    owners[size] = owner;
    words[size++] = word;
  }

  /** Returns how many values that added, here and below. */
  public int add(int owner, @Nullable Object value) {
    if (value == null) {
      return 0;
    } else if (children.isEmpty()) {
      addWord(owner, InternalValues.word(value, type, text));
      return 1;
    }
    int first = entries;
    int added = 1;
    if (value instanceof StructLike struct) {
      for (int i = 0; i < children.size(); i++) {
        added += children.get(i).add(size, struct.get(i, Object.class));
      }
      addWord(owner, size);
      return added;
    } else if (value instanceof Map<?, ?> map) {
      for (Map.Entry<?, ?> entry : map.entrySet()) {
        added += children.get(0).add(entries, entry.getKey());
        added += children.get(1).add(entries++, entry.getValue());
      }
    } else {
      for (Object element : (List<?>) value) {
        added += children.get(0).add(entries++, element);
      }
    }
    addWord(owner, ArraySpan.of(first, entries - first));
    return added;
  }

  public TypedColumn build() {
    return build(children.stream().map(TypedColumnBuilder::build).toList());
  }

  /** For words that refer to children which were made elsewhere. */
  public TypedColumn build(List<TypedColumn> builtChildren) {
    return new TypedColumn(size, owners, words, text, builtChildren);
  }
}
