package io.lading.schema.column;

import io.lading.ByteBuilder;
import java.util.Arrays;
import java.util.List;

/**
 * The values of one field of an Iceberg schema, without the nulls. Each has an owner, which is the
 * number of its row, or the number that a struct, list or map gives its children. Owners ascend.
 *
 * <p>Each value is a 64-bit word:
 *
 * <ul>
 *   <li>a boolean, a whole number, a date or a time, as Iceberg counts it
 *   <li>a float or a double: the bits of a double
 *   <li>a decimal of up to 18 digits: its unscaled value
 *   <li>text, bytes, a UUID or a longer decimal: the span of its Parquet form in {@link #text}
 *   <li>a struct: the owner of its fields
 *   <li>a list or a map: the span of the owners of its elements, or of its keys and values
 * </ul>
 *
 * <p>The arrays may be shared with a reader's columns and be longer than {@link #size}. They must
 * not change.
 */
public final class TypedColumn {
  /** Only nulls, for a field of any type. */
  public static final TypedColumn EMPTY =
      new TypedColumn(0, new int[0], new long[0], new ByteBuilder(), List.of());

  private final int size;
  private final int[] owners;
  private final long[] words;
  private final ByteBuilder text;
  private final List<TypedColumn> children;

  public TypedColumn(
      int size, int[] owners, long[] words, ByteBuilder text, List<TypedColumn> children) {
    this.size = size;
    this.owners = owners;
    this.words = words;
    this.text = text;
    this.children = children;
  }

  public int size() {
    return size;
  }

  public int[] owners() {
    return owners;
  }

  public long[] words() {
    return words;
  }

  public ByteBuilder text() {
    return text;
  }

  /** In the order of the type's fields. */
  public TypedColumn child(int position) {
    return children.isEmpty() ? EMPTY : children.get(position);
  }

  /** The index of an owner's value, or a negative number if that is null. */
  public int indexOf(int owner) {
    return owner < size && owners[owner] == owner
        ? owner
        : Arrays.binarySearch(owners, 0, size, owner);
  }
}
