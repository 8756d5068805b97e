package io.lading.source;

import io.lading.testing.SeaweedFs;
import java.io.IOException;
import org.junit.jupiter.api.Tag;
import software.amazon.awssdk.core.sync.RequestBody;

@Tag("cloud-emulators")
class SeaweedFsSourceTest extends S3Contract {
  SeaweedFsSourceTest() throws IOException {
    super(SeaweedFs.PORT, SeaweedFs.newBucket());
  }

  @Override
  void put(String name, String content) {
    SeaweedFs.CLIENT.putObject(
        request -> request.bucket(bucket).key("data/" + name), RequestBody.fromString(content));
  }

  @Override
  void putEncoded(String name, byte[] content) {
    SeaweedFs.CLIENT.putObject(
        request -> request.bucket(bucket).key("data/" + name).contentEncoding("gzip"),
        RequestBody.fromBytes(content));
  }

  @Override
  void delete(String name) {
    SeaweedFs.CLIENT.deleteObject(request -> request.bucket(bucket).key("data/" + name));
  }
}
