package io.lading.stage;

import io.lading.testing.RestCatalog;
import org.junit.jupiter.api.Tag;

/** The same zombies on a REST catalog, which checks a commit's branch but not its properties. */
@Tag("slow")
class RestZombieTest extends ZombieTest {
  RestZombieTest() {
    RestCatalog.serve(lake);
  }
}
