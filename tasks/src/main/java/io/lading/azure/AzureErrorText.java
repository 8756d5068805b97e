package io.lading.azure;

import com.azure.storage.blob.models.BlobStorageException;
import io.lading.LadingException;
import java.util.Objects;
import org.apache.commons.lang3.exception.ExceptionUtils;

/** Describes a failure that may have come from Azure, briefly and without secrets. */
public final class AzureErrorText {
  private AzureErrorText() {}

  public static String of(Exception failure) {
    // Azure's own message is a page of XML, which may quote the request.
    BlobStorageException answer =
        ExceptionUtils.throwableOfType(failure, BlobStorageException.class);
    // A shared access signature is part of every URL, which any other error may quote.
    return answer == null
        ? LadingException.reason(failure).replaceAll("sig=[^&\\s]*", "sig=...")
        : "the store answered " + code(answer);
  }

  /** Azure's name for the error, or else the HTTP status. */
  public static String code(BlobStorageException answer) {
    return Objects.toString(answer.getErrorCode(), "HTTP " + answer.getStatusCode());
  }
}
