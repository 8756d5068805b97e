package io.lading.format.batch;

import io.lading.ArraySpan;
import java.util.function.IntPredicate;

/** Copies values between the columns of one batch. Their text stays where it is. */
public final class ValueCopier {
  private ValueCopier() {}

  /**
   * A column with the same values at the same indexes, in which each object is a map. The values of
   * all keys are then in one column.
   *
   * @param keepsEntries whether the object or map at an index keeps its entries, or becomes empty
   */
  public static ValueColumn objectsAsMaps(ValueColumn source, IntPredicate keepsEntries) {
    ValueColumn target = source.sibling();
    EntryColumns entries = target.maps();
    for (int i = 0; i < source.size(); i++) {
      byte tag = source.tags()[i];
      if ((tag == ValueTag.OBJECT || tag == ValueTag.MAP) && !keepsEntries.test(i)) {
        target.add(source.owners()[i], ValueTag.MAP, ArraySpan.of(entries.count(), 0));
      } else if (tag == ValueTag.OBJECT) {
        target.add(source.owners()[i], ValueTag.MAP, membersAsEntries(source, i, entries));
      } else {
        copy(source, source.owners()[i], target, source.owners()[i]);
      }
    }
    return target;
  }

  private static long membersAsEntries(ValueColumn source, int object, EntryColumns entries) {
    KeyList keys = source.objects().keysOf(source.words()[object]);
    int first = entries.count();
    for (int i = 0; i < keys.size(); i++) {
      MemberColumn member = keys.member(i);
      int entry = entries.add();
      entries.keys().add(entry, ValueTag.DECLARED_TEXT, member.keySpan(source.text()));
      copy(member.values(), object, entries.values(), entry);
    }
    return ArraySpan.of(first, keys.size());
  }

  /** Copies an owner's value, unless that is null. */
  private static void copy(ValueColumn source, int owner, ValueColumn target, int newOwner) {
    int index = source.indexOf(owner);
    if (index >= 0) {
      byte tag = source.tags()[index];
      long word = source.words()[index];
      target.add(
          newOwner,
          tag,
          switch (tag) {
            case ValueTag.OBJECT -> copyMembers(source.objects().keysOf(word), index, target);
            case ValueTag.LIST -> copyEntries(source.lists(), word, target.lists());
            case ValueTag.MAP -> copyEntries(source.maps(), word, target.maps());
            default -> word;
          });
    }
  }

  private static long copyMembers(KeyList keys, int object, ValueColumn target) {
    KeyList copies = target.objects().withKeys(keys.keys());
    for (int i = 0; i < keys.size(); i++) {
      copy(keys.member(i).values(), object, copies.member(i).values(), target.size());
    }
    return copies.word();
  }

  private static long copyEntries(EntryColumns source, long span, EntryColumns target) {
    int first = target.count();
    for (int entry = ArraySpan.start(span); entry < ArraySpan.end(span); entry++) {
      int added = target.add();
      copy(source.keys(), entry, target.keys(), added);
      copy(source.values(), entry, target.values(), added);
    }
    return ArraySpan.of(first, ArraySpan.length(span));
  }
}
