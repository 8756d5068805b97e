package io.lading.source.s3;

import io.lading.settings.Settings;
import io.lading.source.CloudBucket;
import io.lading.source.EventQueue;
import io.lading.source.ParallelRequests;
import io.lading.source.SourceException;
import io.lading.spec.source.QueueUrl;
import io.lading.spec.source.S3Spec;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.core.exception.SdkException;
import software.amazon.awssdk.services.sqs.SqsClient;
import software.amazon.awssdk.services.sqs.model.BatchResultErrorEntry;
import software.amazon.awssdk.services.sqs.model.DeleteMessageBatchRequestEntry;
import software.amazon.awssdk.services.sqs.model.Message;
import software.amazon.awssdk.services.sqs.model.MessageSystemAttributeName;
import software.amazon.awssdk.services.sqs.model.QueueAttributeName;

/** Reads S3's events from an SQS queue. */
public final class SqsQueue implements EventQueue {
  /** A request brings ten messages at most, so several go side by side. */
  private static final int RECEIVERS = 8;

  private static final int LARGEST_BATCH = 10;

  /** Without a wait, SQS asks only some of its servers, and may miss messages. */
  private static final int WAIT_SECONDS = 1;

  /** How long the messages of a process that dies stay hidden, whatever the queue's own setting. */
  private static final int HIDDEN_SECONDS = 30;

  private final String url;
  private final AwsClients clients;
  private final SqsClient client;

  public SqsQueue(QueueUrl queue, S3Spec spec, Settings settings) {
    this.url = queue.toString();
    this.clients = new AwsClients(spec, settings);
    this.client = clients.sqs(queue);
  }

  @Override
  public Drained drain(Consumer<Set<String>> paths) {
    Drain drain = new Drain(paths);
    ParallelRequests.forEach(
        Collections.nCopies(RECEIVERS, drain), RECEIVERS, Drain::untilCaughtUp);
    return new Drained(drain.taken.get(), drain.foreign.size());
  }

  @Override
  public void await(Duration time, Consumer<Set<String>> paths) {
    Drain drain = new Drain(paths);
    drain.take(drain.receive((int) time.toSeconds()));
  }

  @Override
  public void probe() {
    attempt(
        "read",
        () ->
            client.getQueueAttributes(
                request -> request.queueUrl(url).attributeNames(QueueAttributeName.QUEUE_ARN)));
  }

  @Override
  public void close() {
    clients.close();
  }

  private <T> T attempt(String verb, Supplier<T> call) {
    try {
      return call.get();
    } catch (SdkException e) {
      throw failure(verb, AwsErrors.explain(e), e);
    }
  }

  private SourceException failure(String verb, CloudBucket.Cause cause, @Nullable Exception e) {
    return SourceException.of("Cannot %s the queue %s".formatted(verb, url), cause, e);
  }

  private final class Drain {
    private final Consumer<Set<String>> consumer;
    private final long began = Instant.now().toEpochMilli();
    private final AtomicLong taken = new AtomicLong();
    private final Set<String> foreign = ConcurrentHashMap.newKeySet();

    Drain(Consumer<Set<String>> consumer) {
      this.consumer = consumer;
    }

    /** A busy queue is never empty, so this ends at a batch with nothing from before it began. */
    void untilCaughtUp() {
      for (boolean behind = true; behind; ) {
        List<Message> messages = receive(WAIT_SECONDS);
        behind = messages.stream().anyMatch(this::wasWaiting);
        take(messages);
      }
    }

    private boolean wasWaiting(Message message) {
      String sent =
          message.attributes().getOrDefault(MessageSystemAttributeName.SENT_TIMESTAMP, "0");
      return Long.parseLong(sent) <= began && !foreign.contains(message.messageId());
    }

    private List<Message> receive(int seconds) {
      return attempt(
              "read",
              () ->
                  client.receiveMessage(
                      request ->
                          request
                              .queueUrl(url)
                              .maxNumberOfMessages(LARGEST_BATCH)
                              .waitTimeSeconds(seconds)
                              .visibilityTimeout(HIDDEN_SECONDS)
                              .messageSystemAttributeNames(
                                  MessageSystemAttributeName.SENT_TIMESTAMP)))
          .messages();
    }

    private void take(List<Message> messages) {
      Set<String> paths = new HashSet<>();
      List<Message> events = new ArrayList<>();
      for (Message message : messages) {
        Optional<Set<String>> named = S3Events.paths(message.body());
        if (named.isPresent()) {
          paths.addAll(named.get());
          events.add(message);
        } else {
          foreign.add(message.messageId());
        }
      }
      if (events.isEmpty()) {
        return;
      }
      try {
        consumer.accept(paths);
      } catch (RuntimeException e) {
        events.forEach(message -> giveBack(message, e));
        throw e;
      }
      delete(events);
      taken.addAndGet(events.size());
    }

    private void giveBack(Message message, RuntimeException because) {
      try {
        client.changeMessageVisibility(
            request ->
                request.queueUrl(url).receiptHandle(message.receiptHandle()).visibilityTimeout(0));
      } catch (SdkException comesBackByItself) {
        because.addSuppressed(comesBackByItself);
      }
    }

    /** A batch answers 200 even if entries fail. One that the server fumbled comes again. */
    private void delete(List<Message> messages) {
      List<DeleteMessageBatchRequestEntry> entries = new ArrayList<>();
      for (Message message : messages) {
        entries.add(
            DeleteMessageBatchRequestEntry.builder()
                .id(Integer.toString(entries.size()))
                .receiptHandle(message.receiptHandle())
                .build());
      }
      List<BatchResultErrorEntry> failed =
          attempt(
                  "delete from",
                  () ->
                      client.deleteMessageBatch(request -> request.queueUrl(url).entries(entries)))
              .failed();
      for (BatchResultErrorEntry entry : failed) {
        if (Boolean.TRUE.equals(entry.senderFault()) && !entry.code().startsWith("ReceiptHandle")) {
          throw failure(
              "delete from",
              new CloudBucket.Cause(
                  SourceException.SourceErrorKind.REFUSED, "it answered " + entry.code()),
              null);
        }
      }
    }
  }
}
