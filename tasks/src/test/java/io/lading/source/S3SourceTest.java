package io.lading.source;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.entry;

import io.lading.testing.FaultProxy;
import io.lading.testing.S3Server;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;

class S3SourceTest extends S3Contract {
  S3SourceTest() throws IOException {
    super(S3Server.PORT, S3Server.newBucket());
  }

  @Override
  void put(String name, String content) {
    S3Server.put(bucket, "data/" + name, content);
  }

  @Override
  void putEncoded(String name, byte[] content) {
    S3Server.putEncoded(bucket, "data/" + name, content);
  }

  @Override
  void delete(String name) {
    S3Server.delete(bucket, "data/" + name);
  }

  @Test
  void anAssumedRoleGivesAccessThatTheOwnKeysLack() throws IOException {
    put("a", "x");
    environment.putAll(Map.of("KEY", "visitor", "SECRET", "visitor-secret"));
    String keys = "source.s3={access_key_variable: KEY, secret_key_variable: SECRET}";
    List<String> asked = new CopyOnWriteArrayList<>();
    proxy.on(
        request -> {
          if (!request.contains("Action=AssumeRole")) {
            return FaultProxy.Fault.NONE;
          }
          asked.add(request);
          return FaultProxy.http(
              200,
              """
              <AssumeRoleResponse><AssumeRoleResult><Credentials>
              <AccessKeyId>test-access</AccessKeyId><SecretAccessKey>test-secret</SecretAccessKey>
              <SessionToken>token</SessionToken><Expiration>2999-01-01T00:00:00Z</Expiration>
              </Credentials></AssumeRoleResult></AssumeRoleResponse>
              """);
        });
    try (FileSource own = open(location(), keys);
        FileSource role =
            open(
                location(),
                keys,
                "source.s3.role_arn=arn:aws:iam::123456789012:role/reader",
                "source.s3.external_id=vendor")) {
      assertThatThrownBy(() -> list(own, ""))
          .hasMessageContaining("the credentials were refused")
          .hasMessageNotContaining("visitor");
      assertThat(list(role, "")).hasSize(1);
      assertThat(asked).singleElement().asString().contains("role%2Freader", "ExternalId=vendor");
    }
  }

  @Test
  void aStoreThatRefusesConditionsStillMovesAFile() throws IOException {
    try (FileSource source = openInbox()) {
      SourceFile file = deliver(source, "a", "x");
      proxy.on(
          request ->
              request.matches("(?s)(PUT|DELETE) .*\nIf-(None-)?Match: .*")
                  ? S3Server.error(501, "NotImplemented")
                  : FaultProxy.Fault.NONE);

      assertThat(source.move(file, path("done/a"))).isTrue();
      assertThat(stored()).containsOnly(entry("done/a", "x"));
    }
  }

  @Test
  void theVersionIsCheckedAgainBeforeADeleteWithoutACondition() throws IOException {
    try (FileSource source = openInbox()) {
      SourceFile file = deliver(source, "a", "old");
      proxy.on(
          request -> {
            if (!request.startsWith("DELETE") || !request.contains("If-Match")) {
              return FaultProxy.Fault.NONE;
            }
            put("in/a", "new");
            return S3Server.error(501, "NotImplemented");
          });

      assertThat(source.delete(file)).isFalse();
      assertThat(stored()).containsOnly(entry("in/a", "new"));
    }
  }

  @Test
  void aFileIsKeptIfTheStoreOnlyClaimsToHaveCopiedIt() throws IOException {
    try (FileSource source = openInbox()) {
      SourceFile file = deliver(source, "a", "x");
      proxy.next(1, copying(), FaultProxy.http(200, "<CopyObjectResult/>"));

      assertThatThrownBy(() -> source.move(file, path("done/a")))
          .hasMessageEndingWith(": the copy is missing or has another size.");
      assertThat(stored()).containsOnly(entry("in/a", "x"));
    }
  }
}
