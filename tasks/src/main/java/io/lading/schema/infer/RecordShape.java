package io.lading.schema.infer;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.lading.schema.ColumnLimit;
import io.lading.schema.SourceKey;
import io.lading.schema.value.FractionDigits;
import io.lading.schema.value.ValueKinds;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;

/**
 * The keys and kinds of value that were seen at one path in the records. Adding shapes in any
 * order, or twice, gives the same result, so a schema depends neither on the order of files nor on
 * the number of shards.
 */
public final class RecordShape {
  /** Beyond this many keys in one file, a nested object's keys are no longer told apart. */
  static final int MAX_NESTED_KEYS = 1000;

  /** One key of an object. */
  public static final class Member implements Comparable<Member> {
    final RecordShape shape = new RecordShape();

    /** The first file with this key, by path, and its place there: they order the columns. */
    String origin;

    int position;

    /** Whether it met another spelling of its name in one header or object. */
    boolean twin;

    Member(String origin, int position) {
      this.origin = origin;
      this.position = position;
    }

    public RecordShape shape() {
      return shape;
    }

    public String origin() {
      return origin;
    }

    public int position() {
      return position;
    }

    public boolean isTwin() {
      return twin;
    }

    @Override
    public int compareTo(Member other) {
      int order = origin.compareTo(other.origin);
      return order != 0 ? order : Integer.compare(position, other.position);
    }
  }

  int kinds;

  /** The most digits before and after the point, among values that are declared decimal. */
  int digits;

  int scale;
  FractionDigits fractions = FractionDigits.NONE;

  final Map<SourceKey, Member> members = new LinkedHashMap<>();

  /** A list's elements, or a map's values. */
  @Nullable RecordShape inner;

  /** Only the shape of whole records has one. */
  private @Nullable KeyPresence presence;

  public KeyPresence presence() {
    if (presence == null) {
      presence = new KeyPresence();
    }
    return presence;
  }

  /** The {@link ValueKinds} that were seen here. */
  public int kinds() {
    return kinds;
  }

  public Map<SourceKey, Member> members() {
    return Collections.unmodifiableMap(members);
  }

  /** Adds a key that has no values, after the others. */
  public void addKey(SourceKey key, String origin) {
    members.put(key, new Member(origin, members.size()));
  }

  public boolean hasInner() {
    return inner != null;
  }

  public RecordShape inner() {
    if (inner == null) {
      inner = new RecordShape();
    }
    return inner;
  }

  /** Joins another file's records into these, and says whether that changed anything. */
  public boolean add(RecordShape other) {
    boolean changed =
        !ValueKinds.only(other.kinds, kinds) || other.digits > digits || other.scale > scale;
    changed |= addFractions(other.fractions);
    changed |= other.presence != null && presence().add(other.presence);
    kinds |= other.kinds;
    digits = Math.max(digits, other.digits);
    scale = Math.max(scale, other.scale);
    if (other.inner != null) {
      changed |= inner().addNested(other.inner);
    }
    if (ValueKinds.any(kinds, ValueKinds.OVERFLOW)) {
      becomeMap();
      for (Member member : other.members.values()) {
        changed |= inner().addNested(member.shape);
      }
      return changed;
    }
    for (Map.Entry<SourceKey, Member> entry : other.members.entrySet()) {
      Member theirs = entry.getValue();
      Member ours = members.get(entry.getKey());
      if (ours == null) {
        ours = new Member(theirs.origin, theirs.position);
        members.put(entry.getKey(), ours);
        changed = true;
      } else if (theirs.compareTo(ours) < 0) {
        ours.origin = theirs.origin;
        ours.position = theirs.position;
        changed = true;
      }
      changed |= theirs.twin && !ours.twin;
      ours.twin |= theirs.twin;
      changed |= ours.shape.addNested(theirs.shape);
    }
    return changed;
  }

  boolean addFractions(FractionDigits other) {
    boolean grows = !fractions.covers(other);
    fractions = grows ? fractions.max(other) : fractions;
    return grows;
  }

  public boolean addNested(RecordShape other) {
    boolean changed = add(other);
    if (members.size() > ColumnLimit.MAX_COLUMNS) {
      kinds |= ValueKinds.OVERFLOW;
      becomeMap();
    }
    return changed;
  }

  void becomeMap() {
    kinds |= ValueKinds.MAP;
    members.values().forEach(member -> inner().addNested(member.shape));
    members.clear();
  }

  /** Everything under this object's keys, as a map's values. */
  public RecordShape values() {
    RecordShape map = copy();
    map.becomeMap();
    return map.inner();
  }

  /** The values under a column's path, whose parts are names or "element" and "value". */
  public RecordShape at(String path, BiPredicate<String, String> keyHasName) {
    RecordShape shape = this;
    for (String name : path.split("\\.", -1)) {
      RecordShape next = new RecordShape();
      shape.members.forEach(
          (key, member) -> {
            if (keyHasName.test(key.key(), name)) {
              next.add(member.shape);
            }
          });
      shape = next.kinds == 0 ? shape.values() : next;
    }
    return shape;
  }

  public RecordShape copy() {
    RecordShape copy = new RecordShape();
    copy.add(this);
    return copy;
  }

  public JsonNode toJson() {
    ObjectNode json = JsonNodeFactory.instance.objectNode();
    json.put("kinds", kinds);
    if (digits + scale > 0) {
      json.put("digits", digits).put("scale", scale);
    }
    if (!fractions.equals(FractionDigits.NONE)) {
      json.put("fraction_digits", fractions.whole()).put("fraction_scale", fractions.scale());
    }
    if (presence != null) {
      presence.write(json.putObject("presence"));
    }
    if (inner != null) {
      json.set("inner", inner.toJson());
    }
    members.forEach(
        (spelling, member) ->
            json.withArrayProperty("members")
                .addObject()
                .put("key", spelling.key())
                .put("repeat", spelling.repeat())
                .put("origin", member.origin)
                .put("position", member.position)
                .put("twin", member.twin)
                .set("shape", member.shape.toJson()));
    return json;
  }

  public void read(JsonNode json) {
    kinds = json.path("kinds").asInt();
    digits = json.path("digits").asInt();
    scale = json.path("scale").asInt();
    fractions =
        new FractionDigits(
            json.path("fraction_digits").asInt(), json.path("fraction_scale").asInt());
    json.optional("presence").ifPresent(stored -> presence().read(stored));
    if (json.has("inner")) {
      inner().read(json.path("inner"));
    }
    for (JsonNode entry : json.path("members")) {
      Member member = new Member(entry.path("origin").asText(), entry.path("position").asInt());
      member.twin = entry.path("twin").asBoolean();
      member.shape.read(entry.path("shape"));
      members.put(new SourceKey(entry.path("key").asText(), entry.path("repeat").asInt()), member);
    }
  }
}
