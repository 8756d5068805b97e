package io.lading.stage;

import io.lading.testing.RestCatalog;
import org.junit.jupiter.api.Tag;

/** The same on a REST catalog. */
@Tag("slow")
class RestChangedFilesTest extends ChangedFilesTest {
  RestChangedFilesTest() {
    RestCatalog.serve(lake);
  }
}
