package io.lading;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.Architectures.layeredArchitecture;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.library.Architectures.LayeredArchitecture;
import io.lading.ledger.claim.FileOutcomeStore;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final JavaClasses PRODUCT = new ClassFileImporter().importPath("target/classes");

  /** Each package, with its sub-packages, and what it may use besides {@link #OPEN_TO_ALL}. */
  private static final Map<String, String> MAY_USE =
      Map.ofEntries(
          Map.entry(
              "cli",
              "api access estimate watch relocate stage preview upkeep monitor runtime alert home embedded source format schema table ledger spark"),
          Map.entry(
              "api",
              "access estimate stage preview upkeep monitor runtime source format schema ledger spark"),
          Map.entry(
              "stage",
              "listing load publish upkeep monitor runtime preset source format schema table ledger spark"),
          Map.entry(
              "preview", "load runtime preset delivery source format schema table ledger spark"),
          Map.entry("listing", "runtime preset delivery source table ledger"),
          Map.entry("preset", "delivery source format schema spark"),
          Map.entry("delivery", ""),
          Map.entry("upkeep", "publish runtime preset source schema table ledger spark"),
          Map.entry("load", "runtime preset delivery source format schema table ledger"),
          Map.entry("publish", "runtime preset refine schema table ledger spark"),
          Map.entry("monitor", "access runtime alert ledger"),
          Map.entry("access", "ledger"),
          Map.entry("runtime", "alert source refine schema table ledger spark"),
          Map.entry("relocate", "home publish runtime embedded source schema table ledger spark"),
          Map.entry("home", "embedded source"),
          Map.entry("embedded", "ledger"),
          Map.entry("refine", "table schema spark"),
          Map.entry("table", "schema spark azure"),
          Map.entry("schema", "format"),
          Map.entry("format", "spark"),
          Map.entry("source", "azure"),
          Map.entry("alert", ""),
          Map.entry("ledger", "delivery"),
          Map.entry("spark", ""),
          Map.entry("azure", ""),
          Map.entry("usage", ""),
          Map.entry(
              "watch", "stage listing upkeep monitor runtime preset delivery source table ledger"),
          Map.entry(
              "estimate",
              "preview load runtime preset delivery source format schema table ledger spark"),
          Map.entry("settings", ""));

  private static final String OPEN_TO_ALL = "root spec settings usage";

  @Test
  void packagesDependOneWay() {
    LayeredArchitecture rule =
        layeredArchitecture()
            .consideringOnlyDependenciesInLayers()
            .layer("root")
            .definedBy("io.lading")
            .layer("spec")
            .definedBy("io.lading.spec..");
    for (String name : MAY_USE.keySet()) {
      rule = rule.layer(name).definedBy("io.lading." + name + "..");
    }
    for (Map.Entry<String, String> layer : MAY_USE.entrySet()) {
      rule =
          rule.whereLayer(layer.getKey())
              .mayOnlyAccessLayers((OPEN_TO_ALL + " " + layer.getValue()).split(" "));
    }
    rule.whereLayer("spec")
        .mayOnlyAccessLayers("root")
        .whereLayer("root")
        .mayNotAccessAnyLayer()
        .ensureAllClassesAreContainedInArchitecture()
        .check(PRODUCT);
  }

  @Test
  void noPackageOrSubPackageIsPartOfACycle() {
    slices().matching("io.(**)").should().beFreeOfCycles().check(PRODUCT);
  }

  @Test
  void everyPackageIsSmallAndDescribed() {
    Map<String, Long> sizes =
        namedClasses()
            .filter(JavaClass::isTopLevelClass)
            .collect(groupingBy(JavaClass::getPackageName, counting()));

    assertThat(sizes.get("io.lading.stage")).isLessThanOrEqualTo(10);
    assertThat(sizes)
        .allSatisfy(
            (name, size) -> {
              assertThat(size).as("classes in %s", name).isLessThanOrEqualTo(25);
              assertThat(Path.of("src/main/java", name.replace('.', '/'), "package-info.java"))
                  .exists();
            });
  }

  @Test
  void noTwoClassesShareASimpleName() {
    assertThat(namedClasses().map(JavaClass::getSimpleName)).isNotEmpty().doesNotHaveDuplicates();
  }

  @Test
  void onlyTheRecorderWritesOutcomesToTheLedger() {
    noClasses()
        .that()
        .resideOutsideOfPackage("io.lading.ledger..")
        .and()
        .doNotHaveSimpleName("OutcomeRecorder")
        .should()
        .accessClassesThat()
        .haveFullyQualifiedName(FileOutcomeStore.class.getName())
        .check(PRODUCT);
  }

  @Test
  void readingAFileRecordsNothing() {
    noClasses()
        .that()
        .haveNameNotMatching(".*\\.(BatchLoader|OutcomeRecorder)")
        .should()
        .dependOnClassesThat()
        .haveSimpleName("OutcomeRecorder")
        .check(PRODUCT);
  }

  @Test
  void onlyTheLedgerKnowsTheDatabase() {
    noClasses()
        .that()
        .resideOutsideOfPackage("io.lading.ledger..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("org.jdbi..", "org.postgresql..")
        .check(PRODUCT);
  }

  @Test
  void theLedgerKnowsNoIceberg() {
    noClasses()
        .that()
        .resideInAPackage("io.lading.ledger..")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("org.apache.iceberg..")
        .check(PRODUCT);
  }

  private static Stream<JavaClass> namedClasses() {
    return PRODUCT.stream()
        .filter(type -> !type.isAnonymousClass() && !type.getSimpleName().equals("package-info"));
  }
}
