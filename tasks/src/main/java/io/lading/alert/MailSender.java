package io.lading.alert;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.lading.LadingException;
import io.lading.settings.Settings;
import jakarta.mail.Message;
import jakarta.mail.MessagingException;
import jakarta.mail.SendFailedException;
import jakarta.mail.Session;
import jakarta.mail.Transport;
import jakarta.mail.internet.InternetAddress;
import jakarta.mail.internet.MimeMessage;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Properties;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Sends plain-text e-mail through the server that LADING_SMTP_* name. */
final class MailSender {
  private static final Pattern SERVER = Pattern.compile("(smtps?)://([\\w.-]+)(?::(\\d{1,5}))?/?");

  private final Settings settings;

  MailSender(Settings settings) {
    this.settings = settings;
  }

  void send(List<String> to, String subject, String text) {
    try {
      MimeMessage message = new MimeMessage(Session.getInstance(properties()));
      message.setFrom(new InternetAddress(required("LADING_SMTP_FROM"), true));
      message.setRecipients(Message.RecipientType.TO, String.join(",", to));
      message.setSubject(subject, UTF_8.name());
      message.setText(text, UTF_8.name());
      message.setHeader("Auto-Submitted", "auto-generated");
      Transport.send(
          message,
          settings.get("LADING_SMTP_USER").orElse(null),
          settings.get("LADING_SMTP_PASSWORD").orElse(null));
    } catch (SendFailedException e) {
      throw new AlertNotSentException(
          LadingException.reason(e),
          e.getValidSentAddresses() != null && e.getValidSentAddresses().length > 0);
    } catch (MessagingException e) {
      throw new AlertNotSentException(LadingException.reason(e));
    }
  }

  private Properties properties() {
    Matcher server = SERVER.matcher(required("LADING_SMTP_URL"));
    if (!server.matches()) {
      throw new AlertNotSentException(
          "LADING_SMTP_URL is not smtp://HOST[:PORT] or smtps://HOST[:PORT]");
    }
    boolean tls = server.group(1).equals("smtps");
    boolean signsIn = settings.get("LADING_SMTP_USER").isPresent();
    Map<String, Object> values =
        Map.of(
            "host",
            server.group(2),
            "port",
            Objects.toString(server.group(3), tls ? "465" : "587"),
            "auth",
            signsIn,
            "ssl.enable",
            tls,
            "ssl.checkserveridentity",
            true,
            "starttls.enable",
            !tls,
            // A password is never sent in the clear.
            "starttls.required",
            signsIn && !tls,
            "connectiontimeout",
            AlertSender.TIME_LIMIT.toMillis(),
            "timeout",
            AlertSender.TIME_LIMIT.toMillis(),
            "writetimeout",
            AlertSender.TIME_LIMIT.toMillis());
    Properties properties = new Properties();
    values.forEach((key, value) -> properties.setProperty("mail.smtp." + key, value.toString()));
    // One invalid address must not stop the mail to the others.
    properties.setProperty("mail.smtp.sendpartial", "true");
    // The message's id would otherwise name the machine and its user.
    properties.setProperty("mail.from", required("LADING_SMTP_FROM"));
    return properties;
  }

  private String required(String name) {
    return settings.get(name).orElseThrow(() -> new AlertNotSentException(name + " is not set"));
  }
}
