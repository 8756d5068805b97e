package io.lading.table;

import io.lading.LadingException;
import io.lading.OutageException;
import io.lading.azure.AzureErrorText;
import io.lading.schema.convert.PublishedRowConverter;
import java.io.IOException;

/**
 * The catalog or the warehouse's storage failed. No source file is at fault, and the error may be
 * transient.
 */
public final class WarehouseException extends OutageException {
  private WarehouseException(String message, Throwable cause) {
    super(message, cause);
  }

  /** Work with Iceberg, whose failures are of many types. */
  public interface IcebergCall<T> {
    T get() throws IOException;
  }

  /**
   * Does the work, and turns its failures into this exception.
   *
   * @param doing what the work is, after "Cannot"
   */
  public static <T> T attempt(String doing, IcebergCall<T> work) {
    try {
      return work.get();
    } catch (LadingException | PublishedRowConverter.DoesNotFit e) {
      throw e;
    } catch (IOException | RuntimeException e) {
      throw of(doing, e);
    }
  }

  public static WarehouseException of(String doing, Exception e) {
    return new WarehouseException("Cannot %s: %s".formatted(doing, AzureErrorText.of(e)), e);
  }
}
