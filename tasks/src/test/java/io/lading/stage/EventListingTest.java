package io.lading.stage;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import io.lading.ledger.db.LedgerException;
import io.lading.ledger.run.Run;
import io.lading.preview.ConnectionCheck;
import io.lading.runtime.ProgressListener;
import io.lading.testing.ElasticMq;
import io.lading.testing.FaultProxy;
import io.lading.testing.MotoServer;
import io.lading.testing.S3Server;
import io.lading.testing.TestLake;
import java.io.IOException;
import java.net.URLEncoder;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Runs that learn of their files from {@code source.queue}. */
@Tag("slow")
class EventListingTest {
  @RegisterExtension final TestLake lake = new TestLake();
  private final String bucket = S3Server.newBucket();
  private final ElasticMq queue = new ElasticMq();
  private final FaultProxy store = new FaultProxy(S3Server.PORT);

  EventListingTest() throws IOException {
    lake.environment.put("AWS_ENDPOINT_URL", store.url());
    set();
  }

  @AfterEach
  void stopRelay() throws IOException {
    store.close();
  }

  private void set(String... more) {
    lake.set(
        Stream.concat(
                Stream.of("source.path=s3://" + bucket + "/in", "source.queue=" + queue.url),
                Stream.of(more))
            .toArray(String[]::new));
  }

  /** As if the first run, which lists everything, had been. */
  private void listedJustNow() {
    lake.ingestion();
    lake.sql("UPDATE ingestions SET last_full_listing_at = now()");
  }

  private void put(String key, long n) {
    S3Server.put(bucket, key, "{\"n\":" + n + "}\n");
  }

  private void announce(String key, long n) {
    put(key, n);
    queue.send(event("ObjectCreated:Put", key));
  }

  private String event(String name, String key) {
    return """
        {"Records":[{"eventVersion":"2.1","eventSource":"aws:s3","eventName":"%s",
         "s3":{"bucket":{"name":"%s"},"object":{"key":"%s","size":99,"eTag":"stale"}}}]}
        """
        .formatted(name, bucket, URLEncoder.encode(key, UTF_8).replace("%2F", "/"));
  }

  private String bridged(String key) {
    return """
        {"source":"aws.s3","detail-type":"Object Created","detail":{"bucket":{"name":"%s"},"object":{"key":"%s"}}}
        """
        .formatted(bucket, key);
  }

  private void assertNothingWaits() {
    assertThat(queue.messages()).isZero();
    assertThat(lake.select("SELECT file_path FROM notices")).isEmpty();
  }

  @Test
  void theFirstRunListsAndLaterOnesTakeEventsOfEveryForm() {
    put("in/before.json", 1);
    queue.send("{\"Service\":\"Amazon S3\",\"Event\":\"s3:TestEvent\"}");
    lake.load();
    announce("in/größe=1/a b+c%.json", 2);
    put("in/through sns.json", 3);
    queue.send(
        JsonNodeFactory.instance
            .objectNode()
            .put("Type", "Notification")
            .put("Message", event("ObjectCreated:Copy", "in/through sns.json"))
            .toString());
    put("in/plain+1.json", 4);
    queue.send(bridged("in/plain+1.json"));
    put("in/encoded 2.json", 5);
    queue.send(bridged("in/encoded+2.json"));
    AtomicInteger listings = store.next(1, "list-type=2", S3Server.error(403, "AccessDenied"));

    lake.load();

    assertThat(listings).as("no listing was asked for").hasValue(1);
    lake.assertHolds(1, 2, 3, 4, 5);
    assertNothingWaits();
  }

  /** To S3Proxy, the alias is a bucket. The events name another, as those of S3 do. */
  @Test
  void anEventForTheBucketBehindAnAccessPointReachesTheSourceThatNamesItsAlias() {
    String alias = S3Server.newBucket("-s3alias");
    set("source.path=s3://" + alias + "/in");
    listedJustNow();
    S3Server.put(alias, "in/a.json", "{\"n\":1}");
    S3Server.put(alias, "out/b.json", "{\"n\":2}");
    Stream.of("in/a.json", "out/b.json", "in/of another bucket.json")
        .forEach(key -> queue.send(event("ObjectCreated:Put", key)));

    lake.load();

    lake.assertHolds(1);
    assertNothingWaits();
  }

  @Test
  void repeatedLateAndOutOfOrderEventsChangeNothing() {
    listedJustNow();
    announce("in/a.json", 1);
    announce("in/a.json", 2);
    queue.send(event("ObjectRemoved:Delete", "in/a.json"));
    queue.send(event("ObjectCreated:Put", "in/gone.json"));
    lake.load();
    queue.send(event("ObjectCreated:Put", "in/a.json"));
    assertThat(lake.load().files()).isZero();
    announce("in/a.json", 3);

    lake.load();

    assertThat(lake.history()).hasToString("[[2], [3]]");
    assertThat(lake.select("SELECT status FROM processed_files")).containsExactly("SUCCESS");
    assertNothingWaits();
  }

  @Test
  void theFullListingCatchesAFileWhoseEventWasLost() {
    listedJustNow();
    put("in/lost.json", 1);
    assertThat(lake.load().files()).isZero();
    lake.sql("UPDATE ingestions SET last_full_listing_at = now() - interval '7 days'");
    announce("in/heard.json", 2);

    lake.load();

    lake.assertHolds(1, 2);
    assertNothingWaits();
  }

  @Test
  void aMessageStaysWhileTheLedgerCannotTakeItsFile() {
    listedJustNow();
    announce("in/a.json", 1);
    lake.sql("ALTER TABLE notices ADD CONSTRAINT broken CHECK (false)");

    assertThatThrownBy(lake::discover).isInstanceOf(LedgerException.class);

    assertThat(queue.messages()).isEqualTo(1);
    lake.sql("ALTER TABLE notices DROP CONSTRAINT broken");
    lake.load();
    lake.assertHolds(1);
  }

  @Test
  void aRunThatDiesAfterDeletingItsMessagesLosesNoFile() {
    listedJustNow();
    announce("in/a.json", 1);
    lake.discover();
    assertThat(queue.messages()).isZero();

    lake.load();

    lake.assertHolds(1);
  }

  @Test
  void anEventThatComesAfterARunHasLookedOutlastsThatRun() {
    listedJustNow();
    announce("in/a.json", 1);
    String first = lake.discover();
    announce("in/a.json", 2);
    lake.discover();

    Run run = lake.reconcile(first);

    assertThat(lake.select("SELECT count(*) FROM notices")).containsExactly("1");
    lake.shard(run, new ProgressListener() {});
    lake.finish(run);
    lake.assertHolds(2);
  }

  @Test
  void aMessageThatIsNotAnEventStaysAndBlocksNothing() {
    listedJustNow();
    LongStream.range(0, 120).forEach(n -> queue.send(n % 2 == 0 ? "hello" : "{\"Records\":[1]}"));
    queue.send(event("ObjectCreated:Put", "in/\0" + "x".repeat(9000)));
    announce("in/a.json", 1);

    assertThat(lake.ingest().expecting(0).err()).contains("Left 120 messages in " + queue.url);

    lake.assertHolds(1);
    assertThat(queue.messages()).isEqualTo(120);
  }

  @Test
  void eventsObeyTheFiltersAndTwoIngestionsMayShareAQueue() {
    set("name=other", "table.name=raw.other", "source.path=s3://" + bucket + "/input");
    listedJustNow();
    set("source.exclude=*.tmp");
    listedJustNow();
    announce("in/a.json", 1);
    announce("in/b.tmp", 2);
    announce("in/_temporary/c.json", 3);
    announce("input/d.json", 4);
    announce("elsewhere/e.json", 5);

    lake.load();
    lake.cli("run", "other").expecting(0);

    lake.assertHolds(1);
    assertThat(lake.records("raw.other")).extracting(row -> row.getField("n")).containsExactly(4L);
    assertNothingWaits();
  }

  @Test
  void aFileThatMayNotBeReadFailsAloneAndOneInColdStorageIsTriedAgain() {
    set("run.max_retries=0");
    listedJustNow();
    announce("in/denied.json", 1);
    announce("in/cold.json", 2);
    announce("in/good.json", 3);
    store.on(
        request ->
            request.contains("/in/denied.json HTTP")
                ? S3Server.error(403, "AccessDenied")
                : request.startsWith("GET /" + bucket + "/in/cold.json")
                    ? S3Server.error(403, "InvalidObjectState")
                    : FaultProxy.Fault.NONE);
    lake.load();
    assertThat(lake.message("denied.json")).contains("access was denied");
    lake.assertHolds(3);
    store.on(request -> FaultProxy.Fault.NONE);

    lake.load();

    lake.assertHolds(2, 3);
  }

  @Test
  void aQueueThatIsNeverEmptyIsDrainedOfWhatWaited() {
    listedJustNow();
    LongStream.range(0, 150).forEach(n -> announce("in/" + n + ".json", n));
    AtomicBoolean done = new AtomicBoolean();
    CompletableFuture<Void> busy =
        CompletableFuture.runAsync(
            () -> {
              while (!done.get()) {
                queue.send(event("ObjectCreated:Put", "in/0.json"));
              }
            });
    try {
      lake.load();
    } finally {
      done.set(true);
      busy.join();
    }

    lake.assertHolds(LongStream.range(0, 150).toArray());
  }

  @Test
  void filesThatCameEarlierSatisfyRequireFiles() {
    set("source.require_files=true");
    put("in/a.json", 1);
    lake.load();

    assertThat(lake.ingest().expecting(0).json().path("status").asText()).isEqualTo("SUCCESS");
  }

  @Test
  void aDumpIsWholeThoughTheEventOfOnePartIsLate() {
    set("table.mode=overwrite");
    listedJustNow();
    announce("in/part-1.json", 1);
    put("in/part-2.json", 2);
    lake.load();
    queue.send(event("ObjectCreated:Put", "in/part-2.json"));
    lake.load();

    assertThat(lake.history()).hasToString("[[1, 2]]");
    assertNothingWaits();
  }

  @Test
  void anEventListsItsOwnDeliveryInFullAndNoOther() {
    set("source.deliveries={period}/{version}/", "source.complete_when=_SUCCESS");
    listedJustNow();
    announce("in/march/v1/a.json", 1);
    put("in/march/v1/b.json", 2);
    put("in/april/v1/unheard.json", 9);
    put("in/april/v1/_SUCCESS", 0);
    lake.load();
    assertThat(lake.numbers()).isEmpty();

    put("in/march/v1/c.json", 3);
    announce("in/march/v1/_SUCCESS", 0);
    lake.load();
    put("in/march/v2/_SUCCESS", 0);
    announce("in/march/v2/a.json", 4);
    lake.load();

    assertThat(lake.history()).hasToString("[[1, 2, 3], [4]]");
    assertNothingWaits();
  }

  @Test
  void aMissingQueueIsNamed() {
    set("source.queue=" + queue.url + "-typo");

    assertThat(lake.ingest().expecting(1).err())
        .contains("Cannot read the queue " + queue.url + "-typo: it does not exist");
    assertThat(ConnectionCheck.of(lake.services(), lake.ingestion().spec()))
        .filteredOn(check -> !check.ok())
        .extracting(ConnectionCheck.Check::name)
        .containsExactly("queue");
  }

  /** Here the messages are not the test's own idea of them. */
  @Test
  void motosBucketSendsEventsByEachOfTheThreeWays() {
    String url =
        MotoServer.script(
                """
                s3, sqs, sns, events = map(aws, ["s3", "sqs", "sns", "events"])
                url = sqs.create_queue(QueueName="events")["QueueUrl"]
                arn = sqs.get_queue_attributes(QueueUrl=url, AttributeNames=["QueueArn"])["Attributes"]["QueueArn"]
                topic = sns.create_topic(Name="events")["TopicArn"]
                sns.subscribe(TopicArn=topic, Protocol="sqs", Endpoint=arn)
                events.put_rule(Name="events", EventPattern='{"source": ["aws.s3"]}')
                events.put_targets(Rule="events", Targets=[{"Id": "queue", "Arn": arn}])
                created = {"Events": ["s3:ObjectCreated:*"]}
                s3.create_bucket(Bucket="landing")
                for n, way in enumerate([{"QueueConfigurations": [created | {"QueueArn": arn}]},
                                         {"TopicConfigurations": [created | {"TopicArn": topic}]},
                                         {"EventBridgeConfiguration": {}},
                                         {}]):
                    s3.put_bucket_notification_configuration(Bucket="landing", NotificationConfiguration=way)
                    s3.put_object(Bucket="landing", Key=f"in/a b+{n}.json", Body=json.dumps({"n": n}))
                print(url)
                """)
            .get(0);
    lake.environment.put("AWS_ENDPOINT_URL", MotoServer.endpoint());
    lake.set("source.path=s3://landing/in", "source.queue=" + url);
    listedJustNow();

    lake.load();

    lake.assertHolds(0, 1, 2);
  }
}
