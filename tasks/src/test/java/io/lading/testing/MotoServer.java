package io.lading.testing;

import java.util.List;
import java.util.Map;

/** AWS as moto plays it: Glue, and an S3 that sends events. */
public final class MotoServer {
  private static final int PORT = FaultProxy.freePort();

  static {
    TestServers.start(
        "moto",
        PORT,
        Map.of(),
        List.of(PythonScript.program(), "-m", "moto.server", "-H", "127.0.0.1", "-p", "" + PORT));
  }

  private MotoServer() {}

  public static String endpoint() {
    return "http://127.0.0.1:" + PORT;
  }

  /** Runs Python in which {@code aws("s3")} is a client of this server. */
  public static List<String> script(String code, String... arguments) {
    String prelude =
        "import boto3, json, sys\naws = lambda name: boto3.client(name, 'us-east-1', endpoint_url='%s')\n";
    return PythonScript.run(prelude.formatted(endpoint()) + code, arguments);
  }
}
