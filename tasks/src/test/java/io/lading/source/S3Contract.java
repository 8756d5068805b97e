package io.lading.source;

import io.lading.testing.FaultProxy;
import io.lading.testing.S3Server;
import java.io.IOException;

/** The cloud contract in the words of S3's protocol, for each store that speaks it. */
abstract class S3Contract extends CloudContract {
  final String bucket;

  S3Contract(int serverPort, String bucket) throws IOException {
    super(serverPort);
    this.bucket = bucket;
    environment.put("AWS_ENDPOINT_URL", proxy.url());
  }

  @Override
  String location() {
    return "s3://" + bucket + "/data";
  }

  @Override
  String listing() {
    return "list-type=2";
  }

  @Override
  String download() {
    return "GET /" + bucket + "/data/a";
  }

  @Override
  FaultProxy.Fault throttled() {
    return S3Server.error(503, "SlowDown");
  }

  @Override
  FaultProxy.Fault denied() {
    return S3Server.error(403, "AccessDenied");
  }

  @Override
  FaultProxy.Fault conditionFailed() {
    return S3Server.error(412, "PreconditionFailed");
  }

  @Override
  String copying() {
    return "x-amz-copy-source:";
  }

  @Override
  String ifAbsent() {
    return "if-none-match: *";
  }

  @Override
  String deletePermission() {
    return "s3:DeleteObject";
  }

  @Override
  FaultProxy.Fault emptyPage() {
    return FaultProxy.http(
        200,
        "<ListBucketResult><IsTruncated>true</IsTruncated><NextContinuationToken>data/</NextContinuationToken></ListBucketResult>");
  }

  @Override
  String missing() {
    return "s3://missing/data";
  }
}
