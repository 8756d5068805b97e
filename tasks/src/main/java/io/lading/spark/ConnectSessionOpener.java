package io.lading.spark;

import java.io.IOException;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.apache.spark.connect.proto.ExecutePlanResponse;
import org.apache.spark.sql.connect.SparkSession;
import org.apache.spark.sql.connect.client.RetryPolicy;
import org.apache.spark.sql.connect.client.SparkConnectClient;
import org.jspecify.annotations.Nullable;
import org.sparkproject.io.grpc.CallOptions;
import org.sparkproject.io.grpc.Channel;
import org.sparkproject.io.grpc.ChannelCredentials;
import org.sparkproject.io.grpc.ClientCall;
import org.sparkproject.io.grpc.ClientInterceptor;
import org.sparkproject.io.grpc.ForwardingClientCall;
import org.sparkproject.io.grpc.ForwardingClientCallListener;
import org.sparkproject.io.grpc.Grpc;
import org.sparkproject.io.grpc.InsecureChannelCredentials;
import org.sparkproject.io.grpc.ManagedChannel;
import org.sparkproject.io.grpc.Metadata;
import org.sparkproject.io.grpc.MethodDescriptor;
import org.sparkproject.io.grpc.TlsChannelCredentials;
import org.sparkproject.io.grpc.stub.MetadataUtils;
import scala.concurrent.duration.FiniteDuration;

/**
 * Opens a session with Spark Connect's client. It works only when {@link ConnectClientLoader} has
 * loaded it.
 */
public final class ConnectSessionOpener implements ConnectClientLoader.SessionOpener {
  /**
   * The client's own ten minutes would hide an outage, which Lading waits out with LADING_PATIENCE.
   */
  private static final int RETRIES = 2;

  /** A gRPC server hangs up on a client that asks more often whether it is alive. */
  private static final long MINUTES_BETWEEN_PINGS = 5;

  @Override
  public org.apache.spark.sql.SparkSession open(ConnectAddress address, Supplier<Runnable> progress)
      throws IOException {
    RetryPolicy usual = RetryPolicy.defaultPolicy();
    SparkConnectClient.Builder client =
        SparkConnectClient.builder()
            .host(address.host())
            .port(address.port())
            .userAgent("lading")
            .retryPolicy(
                usual.copy(
                    scala.Option.apply(RETRIES),
                    usual.initialBackoff(),
                    scala.Option.apply(FiniteDuration.apply(1, TimeUnit.SECONDS)),
                    usual.backoffMultiplier(),
                    usual.jitter(),
                    usual.minJitterThreshold(),
                    usual.canRetry(),
                    usual.name(),
                    /* recognizeServerRetryDelay= */ false,
                    usual.maxServerRetryDelay()));
    Metadata headers = new Metadata();
    address
        .parameters()
        .forEach(
            (name, value) -> {
              switch (name) {
                case "token" -> headers.put(header("authorization"), "Bearer " + value);
                case "user_id" -> client.userId(value);
                case "user_agent" -> client.userAgent(value);
                case "grpc_max_message_size" -> client.grpcMaxMessageSize(Integer.parseInt(value));
                // Each piece of work needs a session of its own.
                case "use_ssl", "session_id" -> {}
                default -> headers.put(header(name), value);
              }
            });
    ManagedChannel channel =
        Grpc.newChannelBuilderForAddress(address.host(), address.port(), credentials(address))
            .intercept(
                MetadataUtils.newAttachHeadersInterceptor(headers),
                new ProgressInterceptor(progress))
            .keepAliveTime(MINUTES_BETWEEN_PINGS, TimeUnit.MINUTES)
            .maxInboundMessageSize(client.grpcMaxMessageSize())
            .build();
    // Not create(), which would make it the process's default session.
    return SparkSession.builder()
        .client(new SparkConnectClient(client.configuration(), channel))
        .build();
  }

  private static Metadata.Key<String> header(String name) {
    return Metadata.Key.of(name, Metadata.ASCII_STRING_MARSHALLER);
  }

  private static ChannelCredentials credentials(ConnectAddress address) throws IOException {
    if (!address.usesTls()) {
      return InsecureChannelCredentials.create();
    }
    return address.authorities().isPresent()
        ? TlsChannelCredentials.newBuilder()
            .trustManager(address.authorities().get().toFile())
            .build()
        : TlsChannelCredentials.create();
  }

  /**
   * The server reports on a job every few seconds. Only a report that differs from the last counts
   * as progress.
   */
  private record ProgressInterceptor(Supplier<Runnable> progress) implements ClientInterceptor {
    @Override
    public <Q, A> ClientCall<Q, A> interceptCall(
        MethodDescriptor<Q, A> method, CallOptions options, Channel next) {
      Runnable step = progress.get();
      return new ForwardingClientCall.SimpleForwardingClientCall<>(next.newCall(method, options)) {
        @Override
        public void start(Listener<A> listener, Metadata headers) {
          super.start(
              new ForwardingClientCallListener.SimpleForwardingClientCallListener<>(listener) {
                private @Nullable Object last;

                @Override
                public void onMessage(A message) {
                  Object report =
                      message instanceof ExecutePlanResponse response
                              && response.hasExecutionProgress()
                          ? response.getExecutionProgress()
                          : null;
                  if (report == null || (last != null && !report.equals(last))) {
                    step.run();
                  }
                  last = report;
                  super.onMessage(message);
                }
              },
              headers);
        }
      };
    }
  }
}
