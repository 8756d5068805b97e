package io.lading.format.batch;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.lading.EightBytes;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The members of all the objects in one {@link ValueColumn}: a column for each key, and the lists
 * of keys that the objects have.
 *
 * <p>A reader calls {@link #open}, names each key, and calls {@link #close}. Keys are expected in
 * the order of the objects before, so most of them cost one comparison and no look-up.
 */
public final class ObjectColumns implements ValueColumn.Parent {
  private static final int BYTES_PER_KEY_LIST = 100;

  private final ValueColumn objects;
  private final List<MemberColumn> members = new ArrayList<>();
  private final List<KeyList> keyLists = new ArrayList<>();
  private final Map<KeyList, KeyList> knownLists = new HashMap<>();

  /** An open hash table of the members that are no repeats. */
  private @Nullable MemberColumn[] byKey = new MemberColumn[16];

  private @Nullable MemberColumn first;
  private @Nullable MemberColumn previous;
  private @Nullable MemberColumn expected;
  private int openedObjects;
  private int keyCount;

  /** The keys of the last object, for as long as the open object has the same. */
  private @Nullable KeyList likelyKeys;

  private String @Nullable [] lastNames;

  ObjectColumns(ValueColumn objects) {
    this.objects = objects;
  }

  /** Starts the next object. */
  public void open() {
    openedObjects++;
    previous = null;
    expected = first;
    keyCount = 0;
    lastNames = null;
  }

  /** The next member, if the text has the expected key and a closing quote at that index. */
  public @Nullable MemberColumn nextIfExpected(byte[] text, int at, int end) {
    MemberColumn member = expected;
    if (member == null || member.lastObject == openedObjects || !member.isQuotedAt(text, at, end)) {
      return null;
    }
    member.startRepeats();
    return enter(member);
  }

  /** The next member, whose key is in UTF-8 in a padded array. */
  public MemberColumn next(byte[] text, int from, int length) {
    MemberColumn member = find(text, from, length);
    if (member.lastObject == openedObjects) {
      member = member.nextRepeat(this);
    } else {
      member.startRepeats();
    }
    if (member != expected) {
      link(member);
    }
    return enter(member);
  }

  private MemberColumn enter(MemberColumn member) {
    member.lastObject = openedObjects;
    previous = member;
    expected = member.follower;
    keyCount++;
    return member;
  }

  private void link(@Nullable MemberColumn member) {
    likelyKeys = null;
    if (previous == null) {
      first = member;
    } else {
      previous.follower = member;
    }
  }

  /** Ends the object, and returns its keys. */
  public KeyList close() {
    KeyList keys = likelyKeys;
    return keys != null && expected == null ? keys : closeWithOtherKeys();
  }

  private KeyList closeWithOtherKeys() {
    link(null);
    MemberColumn[] inOrder = new MemberColumn[keyCount];
    int count = 0;
    for (MemberColumn member = first; member != null; member = member.follower) {
      inOrder[count++] = member;
    }
    likelyKeys = intern(inOrder);
    return likelyKeys;
  }

  /** Opens and closes an object with these keys. The array must not change afterwards. */
  public KeyList withKeys(String[] names) {
    if (likelyKeys == null || !Arrays.equals(names, lastNames)) {
      open();
      for (String name : names) {
        byte[] utf8 = name.getBytes(UTF_8);
        next(MemberColumn.padded(utf8), 0, utf8.length);
      }
      close();
      lastNames = names;
    }
    return Objects.requireNonNull(likelyKeys);
  }

  /** A member that no object has yet, apart from any of the same key that the file has. */
  public MemberColumn extraMember(String key) {
    byte[] utf8 = key.getBytes(UTF_8);
    return newMember(MemberColumn.padded(utf8), 0, utf8.length, key.hashCode(), 0);
  }

  /** Appends members to each list of keys, once all objects have been read. */
  public void extendKeyLists(Function<KeyList, List<MemberColumn>> extras) {
    List<KeyList> before = List.copyOf(keyLists);
    dropKeyListsFrom(0);
    for (KeyList keys : before) {
      List<MemberColumn> added = extras.apply(keys);
      MemberColumn[] all = new MemberColumn[keys.size() + added.size()];
      Arrays.setAll(all, i -> i < keys.size() ? keys.member(i) : added.get(i - keys.size()));
      intern(all);
    }
  }

  /** The keys of the object that has this word. */
  public KeyList keysOf(long word) {
    return keyLists.get((int) word);
  }

  /** The different lists of keys, in the order in which they first appear. */
  public List<KeyList> keyLists() {
    return keyLists;
  }

  /** The members, in the order in which they first appear. */
  public List<MemberColumn> members() {
    List<MemberColumn> inOrder = new ArrayList<>(members.size());
    int visit = ++openedObjects;
    for (int list = 0; list < keyLists.size() && inOrder.size() < members.size(); list++) {
      KeyList keys = keyLists.get(list);
      for (int i = 0; i < keys.size(); i++) {
        if (keys.member(i).lastObject != visit) {
          keys.member(i).lastObject = visit;
          inOrder.add(keys.member(i));
        }
      }
    }
    return inOrder;
  }

  public boolean isInEveryObject(MemberColumn member) {
    return member.keyLists == keyLists.size();
  }

  @Override
  public int recordOf(int object) {
    return objects.recordOf(object);
  }

  void truncate(int object) {
    dropKeyListsFrom(object);
    for (MemberColumn member : members) {
      member.values().truncate(object);
    }
  }

  private void dropKeyListsFrom(int object) {
    likelyKeys = null;
    while (!keyLists.isEmpty() && keyLists.get(keyLists.size() - 1).firstObject >= object) {
      KeyList dropped = keyLists.remove(keyLists.size() - 1);
      knownLists.remove(dropped);
      countUses(dropped, -1);
    }
  }

  private KeyList intern(MemberColumn[] inOrder) {
    KeyList keys = new KeyList(inOrder);
    KeyList known = knownLists.putIfAbsent(keys, keys);
    if (known != null) {
      return known;
    }
    keys.number = keyLists.size();
    keys.firstObject = objects.size();
    keyLists.add(keys);
    countUses(keys, 1);
    objects.storage().countMemory(BYTES_PER_KEY_LIST + (long) Integer.BYTES * inOrder.length);
    return keys;
  }

  private static void countUses(KeyList keys, int change) {
    for (int i = 0; i < keys.size(); i++) {
      keys.member(i).keyLists += change;
    }
  }

  private MemberColumn find(byte[] text, int from, int length) {
    int hash = EightBytes.hash(text, from, length);
    int slot = hash & (byKey.length - 1);
    for (MemberColumn known = byKey[slot]; known != null; known = byKey[slot]) {
      if (known.hash == hash && known.hasKey(text, from, length)) {
        return known;
      }
      slot = (slot + 1) & (byKey.length - 1);
    }
    MemberColumn member = newMember(text, from, length, hash, 0);
    byKey[slot] = member;
    if (members.size() * 2 > byKey.length) {
      growTable();
    }
    return member;
  }

  private void growTable() {
    @Nullable MemberColumn[] before = byKey;
    byKey = new MemberColumn[Integer.highestOneBit(members.size()) * 8];
    for (MemberColumn member : before) {
      if (member != null) {
        int slot = member.hash & (byKey.length - 1);
        while (byKey[slot] != null) {
          slot = (slot + 1) & (byKey.length - 1);
        }
        byKey[slot] = member;
      }
    }
  }

  MemberColumn newMember(byte[] text, int from, int length, int hash, int repeat) {
    BatchStorage storage = objects.storage();
    storage.countColumn(length);
    MemberColumn member =
        new MemberColumn(text, from, length, hash, repeat, new ValueColumn(storage, this));
    members.add(member);
    return member;
  }
}
