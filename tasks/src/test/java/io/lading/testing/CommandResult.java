package io.lading.testing;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.lading.StoredJson;
import io.lading.cli.Lading;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.Map;

/** How a command ended. */
public record CommandResult(int status, String out, String err) {
  public static CommandResult by(Map<String, String> environment, String... args) {
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    int status = Lading.run(environment, new PrintWriter(out), new PrintWriter(err), args);
    return new CommandResult(status, out.toString(), err.toString());
  }

  public CommandResult expecting(int expected) {
    assertThat(status).as("exit status, after: %s%s", out, err).isEqualTo(expected);
    return this;
  }

  public JsonNode json() {
    return StoredJson.parse(out);
  }
}
