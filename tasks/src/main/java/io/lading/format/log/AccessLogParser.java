package io.lading.format.log;

import io.lading.QuantityFormat;
import io.lading.format.Cell;
import io.lading.format.DeclaredText;
import io.lading.format.RecordFields;
import io.lading.format.log.AccessLogFormat.Field;
import io.lading.format.log.AccessLogFormat.Shape;
import io.lading.format.log.LogTokenizer.Token;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/** Parses the lines of an {@link AccessLogFormat}. Fields that it does not know are kept too. */
final class AccessLogParser implements LineParser {
  private static final Pattern REQUEST = Pattern.compile("([A-Z_-]+) (.+) (HTTP/[\\d.]+|-) ?");
  private static final Pattern ENDPOINT = Pattern.compile("\\[?(.*?)]?:(\\d{1,5})");
  private static final Pattern PAIR = Pattern.compile("([a-z][a-z_]{0,39})=(\"[^\"]*\"|[^=\"]+)");
  private static final Pattern ADDRESSES =
      Pattern.compile("-|unknown.*|[\\p{XDigit}:]*(:|\\.\\d+\\.).*");

  private final AccessLogFormat format;
  private final String[] keys;
  private final @Nullable Object[] samples;

  AccessLogParser(AccessLogFormat format) {
    this.format = format;
    List<String> names = new ArrayList<>();
    List<LogFieldType> types = new ArrayList<>();
    for (Field field : format.fields()) {
      for (String suffix : suffixes(field.shape())) {
        names.add(field.name() + suffix);
        types.add(suffix.equals("_port") ? LogFieldType.WHOLE : field.type());
      }
    }
    this.keys = names.toArray(String[]::new);
    this.samples = types.stream().map(LogFieldType::sample).toArray();
  }

  private static List<String> suffixes(Shape shape) {
    return switch (shape) {
      case ENDPOINT -> List.of("_ip", "_port");
      case REQUEST -> List.of("", "_method", "_url", "_protocol");
      default -> List.of("");
    };
  }

  @Override
  public ParsedLine parse(String line, long number) {
    List<Token> tokens = LogTokenizer.accessLog(line, number).orElse(null);
    if (tokens == null) {
      return new Malformed("a quote is never closed, so the line may be cut short.");
    } else if (tokens.size() < format.required()) {
      return new Malformed(
          "%s, but this kind of log (%s) has at least %s."
              .formatted(
                  QuantityFormat.format(tokens.size(), "field"), description(), format.required()));
    }
    @Nullable Object[] values = new Object[keys.length];
    int column = 0;
    int taken = 0;
    for (Field field : format.fields()) {
      if (taken == tokens.size() || !isPresent(field, tokens.get(taken))) {
        break;
      }
      int end = field.shape() == Shape.WORDS ? endOfWords(tokens, taken) : taken + 1;
      String text =
          end == taken + 1
              ? tokens.get(taken).text()
              : tokens.subList(taken, end).stream()
                  .map(Token::text)
                  .collect(Collectors.joining(" "));
      taken = end;
      if (!isAbsent(text) && !fill(values, column, field, text)) {
        return new Malformed(
            "'%s' is not a valid %s for this kind of log (%s)."
                .formatted(StringUtils.abbreviate(text, 40), field.name(), description()));
      }
      column += suffixes(field.shape()).size();
    }
    return new LogEntry(withExtras(values, tokens, taken));
  }

  private static int endOfWords(List<Token> tokens, int first) {
    for (int end = first + 1; end < tokens.size() && !tokens.get(end).quoted(); end++) {
      if (tokens.get(end).bracketed()) {
        return end;
      }
    }
    return first + 1;
  }

  /** A load balancer logs a connection with no request as three dashes. */
  private static boolean isAbsent(String text) {
    return text.equals("-") || text.equals("- - - ");
  }

  private static boolean isPresent(Field field, Token token) {
    return field.shape() != Shape.IF_QUOTED
        || (token.quoted()
            && (!field.name().equals("forwarded_for")
                || ADDRESSES.matcher(token.text()).matches()));
  }

  /** False if the text is not of the field's type. */
  private static boolean fill(@Nullable Object[] values, int column, Field field, String text) {
    // Each element of a list may have quotes of its own.
    values[column] =
        field.type().parse(field.name().endsWith("_list") ? text.replace("\",\"", ",") : text);
    if (field.shape() == Shape.ENDPOINT) {
      Matcher endpoint = ENDPOINT.matcher(text);
      if (endpoint.matches()) {
        values[column] = new DeclaredText(endpoint.group(1));
        values[column + 1] = Long.valueOf(endpoint.group(2));
      }
    } else if (field.shape() == Shape.REQUEST) {
      Matcher request = REQUEST.matcher(text);
      for (int part = request.matches() ? 3 : 0; part > 0; part--) {
        values[column + part] =
            request.group(part).equals("-") ? null : new DeclaredText(request.group(part));
      }
    }
    return values[column] != null;
  }

  /** Vendors add fields at the end from time to time, and servers can be told to. */
  private RecordFields withExtras(@Nullable Object[] values, List<Token> tokens, int taken) {
    int extra = tokens.size() - taken;
    if (extra == 0) {
      return new RecordFields(keys, values);
    }
    String[] allKeys = Arrays.copyOf(keys, keys.length + extra);
    @Nullable Object[] all = Arrays.copyOf(values, allKeys.length);
    for (int i = 0; i < extra; i++) {
      Token token = tokens.get(taken + i);
      Matcher pair = PAIR.matcher(token.text());
      boolean named = !token.quoted() && pair.matches();
      String text = named ? StringUtils.unwrap(pair.group(2), '"') : token.text();
      allKeys[keys.length + i] = named ? pair.group(1) : "field_" + (taken + i + 1);
      all[keys.length + i] = text.equals("-") ? null : new Cell(text);
    }
    return new RecordFields(allKeys, all);
  }

  @Override
  public String description() {
    return format.description();
  }

  @Override
  public Optional<RecordFields> prototype() {
    return Optional.of(new RecordFields(keys, samples));
  }
}
