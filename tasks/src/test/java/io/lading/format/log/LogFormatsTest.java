package io.lading.format.log;

import static io.lading.format.ReadResult.QUARANTINE;
import static io.lading.format.ReadResult.endless;
import static io.lading.format.ReadResult.intoTable;
import static io.lading.format.ReadResult.read;
import static io.lading.format.ReadResult.refusal;
import static io.lading.format.ReadResult.spec;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import io.lading.format.BadFileException;
import io.lading.format.Cell;
import io.lading.format.DeclaredText;
import io.lading.format.ReadResult;
import java.time.Instant;
import java.time.LocalDateTime;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class LogFormatsTest {
  private static final String BALANCER =
      "https 2026-03-02T03:04:01.186641Z app/front/5a 192.0.2.1:2817 - -1 0.002 0 200 - 34 366 \"GET https://shop.example:443/p1 HTTP/1.1\" \"Moz (KHTML, like Gecko)\" - - - \"Root=1\" \"-\" \"-\" 1 2026-03-02T03:04:00.100000Z \"waf,forward\"";
  private static final String WEB =
      "192.0.2.1 - ann [10/Oct/2026:13:55:36 -0700] \"GET /a HTTP/1.0\" 200 - \"-\" \"Moz \\\"q\\\" (a, b)\"\n";

  static List<Arguments> logs() {
    return List.of(
        arguments(
            BALANCER,
            "AWS Application Load Balancer log",
            Map.of(
                "time",
                Instant.parse("2026-03-02T03:04:01.186641Z"),
                "client_port",
                2817L,
                "request_processing_time",
                -1.0,
                "request_url",
                new DeclaredText("https://shop.example:443/p1"),
                "user_agent",
                new DeclaredText("Moz (KHTML, like Gecko)"),
                "actions_executed",
                new DeclaredText("waf,forward"))),
        arguments(
            "2026-05-13T23:39:43.945958Z lb 192.0.2.9:2817 10.0.0.1:80 0.001 0.002 0.003 - - 82 305 \"- - - \" \"-\" - -",
            "AWS Classic Load Balancer log",
            Map.of("backend_ip", new DeclaredText("10.0.0.1"), "sent_bytes", 305L)),
        arguments(
            "tls 2.0 2026-12-20T02:59:40 net/lb/c6 g3 [2001:db8::1]:51341 10.0.0.1:443 5 2 98 246 - arn:x - ECDHE tlsv12 - lb.example h2 h2 \"h2\",\"http/1.1\" 2026-12-20T02:59:30",
            "AWS Network Load Balancer log",
            Map.of(
                "time",
                Instant.parse("2026-12-20T02:59:40Z"),
                "client_ip",
                new DeclaredText("2001:db8::1"),
                "alpn_client_preference_list",
                new DeclaredText("h2,http/1.1"))),
        arguments(
            "79a5 bkt [06/Feb/2026:00:00:38 +0000] 192.0.2.3 - 0123 REST.GET.OBJECT 007 \"GET /007 HTTP/1.1\" 200 - 113 - 7 - \"-\" \"cli \"x\" 1\" - s9= SigV4",
            "S3 access log",
            Map.of(
                "key",
                new DeclaredText("007"),
                "bytes_sent",
                113L,
                "user_agent",
                new DeclaredText("cli \"x\" 1"),
                "signature_version",
                new DeclaredText("SigV4"))),
        arguments(
            WEB,
            "Apache or nginx access log",
            Map.of(
                "time",
                Instant.parse("2026-10-10T20:55:36Z"),
                "status",
                200L,
                "user_agent",
                new DeclaredText("Moz \"q\" (a, b)"))),
        arguments(
            "192.0.2.1 - ann [2026-10-10T13:55:36-07:00] \"GET / HTTP/1.1\" 200 5 \"-\" \"-\" rt=0.1 uct=\"0.2\"",
            "Apache or nginx access log",
            Map.of(
                "time",
                Instant.parse("2026-10-10T20:55:36Z"),
                "rt",
                new Cell("0.1"),
                "uct",
                new Cell("0.2"))),
        arguments(
            "2026-03-02T03:04:05.700168Z 192.0.2.1 36280 443 TLSv1.2 ECDHE 4.036 \"CN=a,O=b\" - 0012 Success TID_1",
            "AWS Application Load Balancer connection log",
            Map.of(
                "listener_port", 443L, "leaf_client_cert_serial_number", new DeclaredText("0012"))),
        arguments(
            "<189>date=2026-03-02 action=\"deny\" port=22",
            "key=value log",
            Map.of("prefix", new Cell("<189>"), "date", new Cell("2026-03-02"))),
        arguments(
            "shop.example:80 " + WEB.strip() + " \"192.0.2.7\" 0.25",
            "Apache or nginx access log with virtual hosts",
            Map.of(
                "client_ip",
                new DeclaredText("192.0.2.1"),
                "forwarded_for",
                new DeclaredText("192.0.2.7"),
                "field_12",
                new Cell("0.25"))),
        arguments(
            "2026/03/02 03:04:05 [error] 12#12: *1 open() failed, client: x",
            "nginx error log",
            Map.of(
                "level",
                new Cell("error"),
                "message",
                new DeclaredText("open() failed, client: x"))),
        arguments(
            "[Mon Mar 02 03:04:05.123456 2026] [core:error] [pid 1:tid 2] No such file",
            "Apache error log",
            Map.of(
                "time",
                LocalDateTime.parse("2026-03-02T03:04:05.123456"),
                "module",
                new Cell("core"))),
        arguments(
            "#Version: 1.0\n#Fields: date time sc-bytes cs(User-Agent)\n2026-03-02\t03:04:05\t392\ta b",
            "W3C log",
            Map.of(
                "timestamp",
                Instant.parse("2026-03-02T03:04:05Z"),
                "sc-bytes",
                392L,
                "cs-User-Agent",
                new DeclaredText("a b"))),
        arguments(
            "#Software: Mail\n#Fields: date-time,event-id,subject\n2026-03-02T03:04:05Z,SEND,\"a, \"\"b\"\"\"",
            "W3C log",
            Map.of("subject", new Cell("a, \"b\""))),
        arguments(
            "#separator \\x09\n#unset_field\t-\n#fields\tts\tnote\tok\tports\n#types\ttime\tstring\tbool\tset[port]\n1772420645.5\ta\\x09b\tT\t80,443\n#close\t2026",
            "Zeek log",
            Map.of(
                "ts",
                Instant.ofEpochMilli(1772420645500L),
                "note",
                new DeclaredText("a\tb"),
                "ok",
                true,
                "ports",
                List.of(80L, 443L))),
        arguments(
            "at=info msg=\"a \\\"b\\\" c=d\" path=/a?x=1 why=two words",
            "key=value log",
            Map.of(
                "msg",
                new Cell("a \"b\" c=d"),
                "path",
                new Cell("/a?x=1"),
                "why",
                new Cell("two words"))),
        arguments(
            "2026-01-01T00:00:00Z web[1]: at=info status=200",
            "key=value log",
            Map.of("prefix", new Cell("2026-01-01T00:00:00Z web[1]:"), "status", new Cell("200"))),
        arguments(
            "192.0.2.9, " + WEB,
            "Apache or nginx access log",
            Map.of("client_ip", new DeclaredText("192.0.2.9, 192.0.2.1"), "status", 200L)),
        arguments(
            "#Time Format: Local\n#Fields: date time\n2026-01-01 10:00:00",
            "W3C log",
            Map.of("timestamp", new Cell("2026-01-01T10:00:00"))),
        arguments(
            "user='Bob x=2' path=\"C:\\new\" n=2",
            "key=value log",
            Map.of("user", new Cell("Bob x=2"), "path", new Cell("C:\\new"))),
        arguments(
            "a=1, b=2, c=x y", "key=value log", Map.of("a", new Cell("1"), "c", new Cell("x y"))));
  }

  @ParameterizedTest
  @MethodSource("logs")
  void aLogGetsItsNamesAndTypesWithNoOption(
      String text, String description, Map<String, Object> values) {
    ReadResult reading = read("a.log", text);
    assertThat(reading.description()).isEqualTo(description);
    assertThat(reading.records()).hasSize(1);
    List<String> keys = List.of(reading.records().get(0).keys());
    values.forEach(
        (key, value) ->
            assertThat(reading.values(0).get(keys.indexOf(key))).as(key).isEqualTo(value));
    assertThat(reading.warnings()).isEmpty();
  }

  @Test
  void aColumnHasItsTypeEvenIfNoLineHasAValue() {
    assertThat(ReadResult.pairs(read("a", BALANCER).prototype().orElseThrow()))
        .contains("|target_port=0|", "|target_status_code=0|");
  }

  @Test
  void aLogMayNameOtherFieldsLater() {
    ReadResult reading =
        read(
            "u_ex.log", "#Fields: c-ip sc-status\n::1 200\n#Date: 2026\n#Fields: sc-status\n404\n");
    assertThat(reading.rows()).containsExactly("c-ip=::1|sc-status=200", "sc-status=404");
    assertThat(reading.roles()).isEqualTo("header=2 rows=2 comment=1");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "192.0.2.1 - - [10/Oct/2026:13:55:36 -0700] \"GET /cu",
        "restarting",
        "192.0.2.1 - ann [10/Okt/2026:13:55:36 -0700] \"GET / HTTP/1.0\" 200 1"
      })
  void aLineThatDoesNotFitIsABadRecord(String line) {
    assertThat(refusal("a.log", WEB + line + "\n" + WEB)).hasMessageStartingWith("line 2: ");
    assertThat(read("a.log", line + "\n" + WEB + WEB, QUARANTINE).rejects())
        .containsExactly("1:" + line);
  }

  @Test
  void anIngestionThatReadsALogByPositionGoesOnDoingSo() {
    assertThat(
            read(intoTable(
                    "a.log",
                    BALANCER + "\n" + BALANCER,
                    "column_1",
                    "column_2",
                    "column_3",
                    "column_4",
                    "column_5"))
                .rows())
        .hasSize(2)
        .allMatch(row -> row.startsWith("column_1=https|"));
    assertThat(
            read(
                    "a.log",
                    "a=1 b=2\n",
                    "format.options.delimiter=space",
                    "format.options.header=false")
                .rows())
        .containsExactly("column_1=a=1|column_2=b=2");
  }

  @Test
  void pairsInOneColumnOfATableAreNoLog() {
    assertThat(read("a.txt", "id,tags\n1,a=1 b=2 c=3\n2,a=2 b=3 c=4\n").rows())
        .startsWith("id=1|tags=a=1 b=2 c=3");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "2026-01-01 10:00:00,123 INFO started the server\n2026-01-01 10:00:01,456 WARN disk is nearly full\n",
        "Mar  2 03:04:05 host sshd[1]: key accepted, ann\nMar  2 03:04:06 host cron[2]: the job ran, ok\n",
        "26/03/02 03:04:05 INFO Main: running,v4\n26/03/02 03:04:06 WARN Net: no name,x\n",
        "[main] started the server, port 80\n[worker] done, took 3 s\n",
        "INFO started, pid 4\nWARN disk low, 5 left\n"
      })
  void anUnknownLogIsRefusedUntilItIsReadAsText(String text) {
    assertThat(refusal("app.log", text)).hasMessageContaining("format.type: text");
    assertThat(read("app.log", text, "format.type=text").rows())
        .isEqualTo(text.lines().map(line -> "text=" + line).toList());
  }

  @Test
  void aPatternGivesColumns() {
    String pattern = "format.options.pattern='^(?<n>\\d+) (?P<level>\\w+)(?: (?<message>.*))?'";
    ReadResult reading =
        read("a.json", "10 INFO {x}\n\n11 WARN\noops\n", "format.type=text", pattern, QUARANTINE);
    assertThat(reading.rows())
        .containsExactly("n=10|level=INFO|message={x}", "n=11|level=WARN|message=null");
    assertThat(reading.rejects()).containsExactly("4:oops");
    assertThatThrownBy(() -> spec(pattern)).hasMessageContaining("needs format.type: text");
  }

  @Test
  void aPatternThatWouldBacktrackForEverEnds() {
    assertThat(
            read(
                    "a",
                    "a".repeat(5000) + "!\n",
                    "format.type=text",
                    "format.options.pattern='^(?<x>(a+)+)$'",
                    QUARANTINE)
                .rejects())
        .hasSize(1);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "(\\d+)|a named group",
        "(?<a>x)\\1|back-references",
        "(?<a>((a{999}){999}){999})|too large"
      })
  void aPatternThatCannotRunIsRefusedWithTheSpec(String pattern, String cause) {
    assertThatThrownBy(() -> spec("format.type=text", "format.options.pattern='" + pattern + "'"))
        .hasMessageContainingAll("format.options.pattern", cause);
  }

  @Test
  void endlessLinesAreRefused() {
    assertThat(
            List.of(
                refusal(endless("a.log", WEB.repeat(9), "x")),
                refusal(endless("a.log", "x", "x"), "format.type=text"),
                refusal("a.log", WEB + WEB.strip() + " x".repeat(20_000)),
                refusal("a.log", "a=1 b=2\n" + "k=v ".repeat(20_000)),
                refusal("a.log", "#Fields: a b\n" + "1 ".repeat(20_000))))
        .allMatch(refusal -> refusal.kind() == BadFileException.BadFileKind.LIMIT_EXCEEDED);
  }

  @Test
  void aUsersNameMayHaveSpaces() {
    assertThat(read("a.log", WEB + WEB.replace(" ann ", " ann lee ")).rows().get(1))
        .contains("|user=ann lee|", "|status=200|");
  }
}
