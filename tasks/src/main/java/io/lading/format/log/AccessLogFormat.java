package io.lading.format.log;

import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;

/**
 * A log whose fields have no names in the file, and stand in a fixed order between spaces.
 *
 * @param start how each of its lines begins
 * @param required how many fields the oldest version of the format has
 */
record AccessLogFormat(
    String description, Pattern start, int required, List<AccessLogFormat.Field> fields) {
  /** How a field becomes columns. */
  enum Shape {
    SINGLE,
    /** {@code address:port} gives two. */
    ENDPOINT,
    /** A request line gives itself, its method, its URL and its protocol. */
    REQUEST,
    /** It is there only if it is in quotes. */
    IF_QUOTED,
    /** It may hold spaces, and ends before the next field in brackets. */
    WORDS
  }

  record Field(String name, LogFieldType type, Shape shape) {}

  private static final String ISO_TIME = "\\d{4}-\\d\\d-\\d\\dT\\d\\d:\\d\\d:\\d\\d\\S*";
  private static final String BRACKETED_TIME =
      "\\[(\\d\\d/\\w{3}/\\d{4}(:\\d\\d){3}\\S* [-+]\\d{4}|" + ISO_TIME + "(Z|[-+]\\d\\d:\\d\\d))]";
  private static final String WEB_FIELDS =
      "client_ip identity user:words time:access request:request status:whole bytes_sent:whole referer:quoted user_agent:quoted forwarded_for:quoted";

  static final List<AccessLogFormat> ALL =
      List.of(
          of(
              "AWS Application Load Balancer log",
              "(https?|h2|grpcs?|wss?) " + ISO_TIME + " \\S+ \\S+:\\d+ ",
              16,
              """
              type time:utc elb client:endpoint target:endpoint request_processing_time:fraction
              target_processing_time:fraction response_processing_time:fraction elb_status_code:whole
              target_status_code:whole received_bytes:whole sent_bytes:whole request:request user_agent
              ssl_cipher ssl_protocol target_group_arn trace_id domain_name chosen_cert_arn
              matched_rule_priority:whole request_creation_time:utc actions_executed redirect_url
              error_reason target_port_list target_status_code_list classification
              classification_reason conn_trace_id transformed_host transformed_uri
              request_transform_status
              """),
          of(
              "AWS Application Load Balancer connection log",
              ISO_TIME + " [\\p{XDigit}.:]+ \\d+ \\d+ (TLS\\S+|-) \\S+ [-\\d.]+ [\"-]",
              11,
              """
              time:utc client_ip client_port:whole listener_port:whole tls_protocol tls_cipher
              tls_handshake_latency:fraction leaf_client_cert_subject leaf_client_cert_validity
              leaf_client_cert_serial_number tls_verify_status conn_trace_id
              """),
          of(
              "AWS Network Load Balancer log",
              "tls \\d\\.\\d " + ISO_TIME + " net/",
              18,
              """
              type version time:utc elb listener client:endpoint destination:endpoint
              connection_time:whole tls_handshake_time:whole received_bytes:whole sent_bytes:whole
              incoming_tls_alert chosen_cert_arn chosen_cert_serial tls_cipher tls_protocol_version
              tls_named_group domain_name alpn_fe_protocol alpn_be_protocol
              alpn_client_preference_list tls_connection_creation_time:utc
              """),
          of(
              "AWS Classic Load Balancer log",
              ISO_TIME + " \\S+ \\S+:\\d+ \\S+ (-?[\\d.]+ ){3}(\\S+ ){4}\"",
              12,
              """
              time:utc elb client:endpoint backend:endpoint request_processing_time:fraction
              backend_processing_time:fraction response_processing_time:fraction elb_status_code:whole
              backend_status_code:whole received_bytes:whole sent_bytes:whole request:request user_agent
              ssl_cipher ssl_protocol
              """),
          of(
              "S3 access log",
              "\\S++ \\S++ " + BRACKETED_TIME + " \\S+ \\S+ \\S+ [A-Z0-9]+\\.\\S+ ",
              18,
              """
              bucket_owner bucket time:access remote_ip requester request_id operation key
              request:request http_status:whole error_code bytes_sent:whole object_size:whole
              total_time:whole turn_around_time:whole referer user_agent version_id host_id
              signature_version cipher_suite authentication_type host_header tls_version
              access_point_arn acl_required source_region
              """),
          of(
              "Apache or nginx access log",
              "(\\S++(?<=\\S,) ){0,9}(\\S++ ){3}" + BRACKETED_TIME + " \"",
              7,
              WEB_FIELDS),
          of(
              "Apache or nginx access log with virtual hosts",
              "(\\S++ ){4}" + BRACKETED_TIME + " \"",
              8,
              "virtual_host " + WEB_FIELDS));

  /** Each field is its name, and after a colon its kind if it is not plain text. */
  private static AccessLogFormat of(String description, String start, int required, String fields) {
    return new AccessLogFormat(
        description,
        Pattern.compile(start),
        required,
        Arrays.stream(fields.strip().split("\\s+", -1)).map(AccessLogFormat::field).toList());
  }

  private static Field field(String written) {
    String[] parts = written.split(":", -1);
    String name = parts[0];
    return switch (parts.length == 1 ? "text" : parts[1]) {
      case "whole" -> new Field(name, LogFieldType.WHOLE, Shape.SINGLE);
      case "fraction" -> new Field(name, LogFieldType.FRACTION, Shape.SINGLE);
      case "utc" -> new Field(name, LogFieldType.UTC_TIME, Shape.SINGLE);
      case "access" -> new Field(name, LogFieldType.ACCESS_TIME, Shape.SINGLE);
      case "endpoint" -> new Field(name, LogFieldType.TEXT, Shape.ENDPOINT);
      case "request" -> new Field(name, LogFieldType.TEXT, Shape.REQUEST);
      case "quoted" -> new Field(name, LogFieldType.TEXT, Shape.IF_QUOTED);
      case "words" -> new Field(name, LogFieldType.TEXT, Shape.WORDS);
      case "text" -> new Field(name, LogFieldType.TEXT, Shape.SINGLE);
      default -> throw new IllegalArgumentException("Invalid field: " + written);
    };
  }

  /** Whether no more than so many of the lines begin in another way. */
  boolean startsAllBut(int mostMisses, List<String> lines) {
    int misses = 0;
    for (int i = 0; i < lines.size() && misses <= mostMisses; i++) {
      misses += start.matcher(lines.get(i)).lookingAt() ? 0 : 1;
    }
    return misses <= mostMisses;
  }
}
