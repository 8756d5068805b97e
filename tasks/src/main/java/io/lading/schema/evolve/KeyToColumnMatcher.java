package io.lading.schema.evolve;

import static java.util.Objects.requireNonNull;

import io.lading.schema.ColumnNameRules;
import io.lading.schema.SourceKey;
import io.lading.schema.infer.RecordShape;
import io.lading.schema.value.ValueKinds;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.iceberg.types.Types.NestedField;
import org.jspecify.annotations.Nullable;

/** Decides which keys of one struct go to which of its columns, and names the new columns. */
final class KeyToColumnMatcher {
  /** A column, and the keys that go to it. */
  static final class MatchedColumn {
    final @Nullable NestedField existing;
    final RecordShape shape = new RecordShape();
    final List<SourceKey> spellings = new ArrayList<>();

    /**
     * For a renamed column, its present and former names, which go to it if no other column has
     * them.
     */
    final List<String> aliases = new ArrayList<>();

    @Nullable SourceKey owner;
    RecordShape.@Nullable Member first;
    String name;
    private boolean hasTwin;

    MatchedColumn(@Nullable NestedField existing, String name, @Nullable SourceKey owner) {
      this.existing = existing;
      this.name = name;
      this.owner = owner;
    }

    private void take(SourceKey spelling, RecordShape.Member member) {
      spellings.add(spelling);
      shape.addNested(member.shape());
      hasTwin |= member.isTwin();
      if (first == null || member.compareTo(first) < 0) {
        first = member;
      }
    }

    private boolean isNested() {
      return existing != null
          ? existing.type().isNestedType()
          : ValueKinds.any(shape.kinds(), ValueKinds.OBJECT | ValueKinds.LIST | ValueKinds.MAP);
    }
  }

  private final ColumnNameRules names;
  private final List<MatchedColumn> existing;
  private final List<MatchedColumn> added = new ArrayList<>();
  private final Set<String> taken = new HashSet<>();

  /**
   * @param existing the columns that the struct has
   * @param reserved names that no key may get
   */
  KeyToColumnMatcher(
      ColumnNameRules names, List<MatchedColumn> existing, Collection<String> reserved) {
    this.names = names;
    this.existing = existing;
    existing.forEach(place -> taken.add(lower(place.name)));
    reserved.forEach(name -> taken.add(lower(name)));
  }

  /** The existing columns in their order, then the new ones in the order of the files. */
  List<MatchedColumn> assign(Map<SourceKey, RecordShape.Member> members) {
    Map<SourceKey, MatchedColumn> byOwner = new HashMap<>();
    Map<String, MatchedColumn> byIdentity = new HashMap<>();
    for (MatchedColumn place : existing) {
      SourceKey owner = place.owner == null ? new SourceKey(place.name, 0) : place.owner;
      byOwner.putIfAbsent(owner, place);
      // Of twins, the one with the plain name takes the spellings that have not been seen yet.
      byIdentity.merge(
          names.identity(owner.key()),
          place,
          (one, other) -> other.name.length() < one.name.length() ? other : one);
    }
    existing.forEach(
        place ->
            place.aliases.forEach(alias -> byIdentity.putIfAbsent(names.identity(alias), place)));
    List<SourceKey> others = new ArrayList<>();
    members.forEach(
        (spelling, member) -> {
          MatchedColumn owned = byOwner.get(spelling);
          if (owned != null) {
            owned.take(spelling, member);
          } else {
            others.add(spelling);
          }
        });
    others.sort(
        Comparator.comparing(
                (SourceKey spelling) -> !spelling.key().equals(names.identity(spelling.key())))
            .thenComparing(Comparator.naturalOrder()));
    for (SourceKey spelling : others) {
      RecordShape.Member member = requireNonNull(members.get(spelling));
      String identity = names.identity(spelling.key());
      MatchedColumn place = byIdentity.get(identity);
      if (place == null || (member.isTwin() && place.hasTwin)) {
        place = new MatchedColumn(null, "", spelling);
        added.add(place);
        byIdentity.putIfAbsent(identity, place);
      } else if (member.isTwin() && place.existing == null) {
        place.owner = spelling;
      }
      place.take(spelling, member);
    }
    name();
    added.sort((one, other) -> requireNonNull(one.first).compareTo(requireNonNull(other.first)));
    return Stream.concat(existing.stream(), added.stream()).toList();
  }

  // Plain names go first, so that a real "tone_2" is not pushed aside by the second "tone".
  private void name() {
    List<MatchedColumn> unnamed = new ArrayList<>(added);
    unnamed.sort(Comparator.comparing(place -> wanted(place).contains(".")));
    unnamed.removeIf(place -> tryName(place, wanted(place)));
    for (MatchedColumn place : unnamed) {
      String stem = wanted(place).replace('.', '_');
      boolean named = tryName(place, stem);
      for (int suffix = 2; !named; suffix++) {
        named = tryName(place, stem + "_" + suffix);
      }
    }
  }

  private String wanted(MatchedColumn place) {
    String natural = names.natural(requireNonNull(place.owner).key());
    return natural.isEmpty() ? "column_" + (requireNonNull(place.first).position() + 1) : natural;
  }

  private boolean tryName(MatchedColumn place, String name) {
    if (collidesWithPath(place, name) || !taken.add(lower(name))) {
      return false;
    }
    place.name = name;
    return true;
  }

  /** To Iceberg, a column named "a.b" and the field b of a struct a have the same name. */
  private boolean collidesWithPath(MatchedColumn place, String name) {
    if (!place.isNested() && !name.contains(".")) {
      return false;
    }
    return Stream.concat(existing.stream(), added.stream())
        .anyMatch(
            other ->
                (other.isNested() && !other.name.isEmpty() && name.startsWith(other.name + "."))
                    || (place.isNested() && other.name.startsWith(name + ".")));
  }

  private static String lower(String name) {
    return name.toLowerCase(Locale.ROOT);
  }
}
