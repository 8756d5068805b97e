package io.lading.table;

import com.azure.storage.blob.models.BlobStorageException;
import io.lading.LadingException;
import io.lading.schema.convert.PublishedRowConverter;
import java.io.IOException;
import org.apache.commons.lang3.exception.ExceptionUtils;

/** The catalog or the warehouse's storage failed. No source file is at fault, and it may pass. */
public final class WarehouseException extends LadingException {
  private WarehouseException(String message, Throwable cause) {
    super(message, cause);
  }

  /** Work with Iceberg, whose failures are of many types. */
  interface IcebergCall<T> {
    T get() throws IOException;
  }

  /**
   * @param doing what the work is, after "Cannot"
   */
  static <T> T attempt(String doing, IcebergCall<T> work) {
    try {
      return work.get();
    } catch (LadingException | PublishedRowConverter.DoesNotFit e) {
      throw e;
    } catch (IOException | RuntimeException e) {
      throw of(doing, e);
    }
  }

  static WarehouseException of(String doing, Exception e) {
    // Azure's own message is a page of XML, which may quote the request.
    BlobStorageException azure = ExceptionUtils.throwableOfType(e, BlobStorageException.class);
    String why =
        azure == null ? LadingException.reason(e) : "the store answered " + azure.getErrorCode();
    return new WarehouseException("Cannot %s: %s".formatted(doing, why), e);
  }
}
