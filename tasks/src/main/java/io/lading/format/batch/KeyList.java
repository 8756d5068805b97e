package io.lading.format.batch;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The keys that an object has, in its order. Objects with the same keys share one list. */
public final class KeyList {
  private final MemberColumn[] members;
  private final int hash;
  private String @Nullable [] keys;

  /** Its number among the lists of its column, and the first object that has it. */
  int number;

  int firstObject;

  KeyList(MemberColumn[] members) {
    this.members = members;
    int all = 0;
    for (MemberColumn member : members) {
      all = 31 * all + member.hash;
    }
    this.hash = all;
  }

  /** The word of an object with these keys. */
  public long word() {
    return number;
  }

  public int size() {
    return members.length;
  }

  public MemberColumn member(int index) {
    return members[index];
  }

  public String[] keys() {
    if (keys == null) {
      keys = new String[members.length];
      for (int i = 0; i < members.length; i++) {
        keys[i] = members[i].key();
      }
    }
    return keys;
  }

  public boolean hasRepeatedKey() {
    for (MemberColumn member : members) {
      if (member.repeat() > 0) {
        return true;
      }
    }
    return false;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof KeyList that && Arrays.equals(members, that.members);
  }

  @Override
  public int hashCode() {
    return hash;
  }
}
