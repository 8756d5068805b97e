package io.lading.upkeep;

import io.lading.testing.RestCatalog;
import org.junit.jupiter.api.Tag;

/** The same on a REST catalog. */
@Tag("slow")
class RestVerifyTest extends VerifyTest {
  @Override
  void separateCatalog() {
    RestCatalog.serve(lake);
  }
}
