package io.lading.access;

import io.lading.ledger.access.TenantStore;
import io.lading.settings.Settings;
import io.lading.spec.TenantName;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Predicate;
import org.apache.commons.lang3.StringUtils;

/**
 * The allow lists of one tenant.
 *
 * @param lists the canonical values of each {@link AllowList}, by its name
 */
record TenantAllowance(String tenant, Map<String, List<String>> lists) {
  /**
   * The default tenant's lists: each from its variable if that is set, and else from those given.
   */
  static TenantAllowance ofVariables(Settings settings, Map<String, List<String>> otherwise) {
    Map<String, List<String>> lists = new TreeMap<>();
    for (AllowList list : AllowList.values()) {
      lists.put(
          list.toString(),
          settings.get(list.variable()).isPresent()
              ? settings.list(list.variable()).stream().map(list::canonical).toList()
              : otherwise.getOrDefault(list.toString(), List.of()));
    }
    return new TenantAllowance(TenantName.DEFAULT, lists);
  }

  static TenantAllowance of(TenantStore.Tenant tenant) {
    return new TenantAllowance(tenant.name(), tenant.allowed().orElse(Map.of()));
  }

  boolean isDefault() {
    return tenant.equals(TenantName.DEFAULT);
  }

  List<String> values(AllowList list) {
    return lists.getOrDefault(list.toString(), List.of());
  }

  /**
   * The first of its namespaces that has this table or namespace in it. Some catalogs ignore case.
   */
  Optional<String> namespaceAround(String name) {
    String wanted = name.toLowerCase(Locale.ROOT) + ".";
    return values(AllowList.NAMESPACES).stream()
        .filter(own -> wanted.startsWith(own.toLowerCase(Locale.ROOT) + "."))
        .findFirst();
  }

  /** Names the list as the person who can change it knows it. */
  String describe(AllowList list) {
    return isDefault()
        ? "the server's " + list.variable()
        : "the list '%s' of the tenant %s".formatted(list, tenant);
  }

  void require(AllowList list, String value, Predicate<String> allows) {
    if (values(list).stream().noneMatch(allows)) {
      throw new NotAllowedException(
          "%s does not allow %s.".formatted(StringUtils.capitalize(describe(list)), value));
    }
  }
}
