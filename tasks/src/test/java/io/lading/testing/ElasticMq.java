package io.lading.testing;

import java.net.URI;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import software.amazon.awssdk.services.sqs.SqsClient;
import software.amazon.awssdk.services.sqs.model.QueueAttributeName;

/** A new queue in ElasticMQ, which speaks SQS. */
public final class ElasticMq {
  public static final int PORT = FaultProxy.freePort();
  private static final SqsClient CLIENT = start();
  private static final AtomicInteger QUEUES = new AtomicInteger();

  public final String url =
      CLIENT.createQueue(request -> request.queueName("q" + QUEUES.incrementAndGet())).queueUrl();

  private static SqsClient start() {
    TestServers.start(
        "elasticmq",
        PORT,
        Map.of(),
        TestServers.java(
            "-Drest-sqs.bind-hostname=127.0.0.1",
            "-Drest-sqs.bind-port=" + PORT,
            "-Dnode-address.host=127.0.0.1",
            "-Dnode-address.port=" + PORT,
            "-Drest-stats.enabled=false",
            "org.elasticmq.server.Main"));
    return SqsClient.builder().endpointOverride(URI.create("http://127.0.0.1:" + PORT)).build();
  }

  public void send(String body) {
    CLIENT.sendMessage(request -> request.queueUrl(url).messageBody(body));
  }

  /** Those that are hidden, because somebody has received them, count too. */
  public int messages() {
    return CLIENT
        .getQueueAttributes(
            request ->
                request
                    .queueUrl(url)
                    .attributeNames(
                        QueueAttributeName.APPROXIMATE_NUMBER_OF_MESSAGES,
                        QueueAttributeName.APPROXIMATE_NUMBER_OF_MESSAGES_NOT_VISIBLE))
        .attributes()
        .values()
        .stream()
        .mapToInt(Integer::parseInt)
        .sum();
  }
}
