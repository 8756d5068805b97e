package io.lading.upkeep;

import io.lading.testing.RestCatalog;

/** The same on a REST catalog. */
class RestVerifyTest extends VerifyTest {
  @Override
  void separateCatalog() {
    RestCatalog.serve(lake);
  }
}
