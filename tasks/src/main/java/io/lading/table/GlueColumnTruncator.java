package io.lading.table;

import java.util.List;
import software.amazon.awssdk.core.SdkRequest;
import software.amazon.awssdk.core.interceptor.Context;
import software.amazon.awssdk.core.interceptor.ExecutionAttributes;
import software.amazon.awssdk.core.interceptor.ExecutionInterceptor;
import software.amazon.awssdk.services.glue.model.Column;
import software.amazon.awssdk.services.glue.model.StorageDescriptor;
import software.amazon.awssdk.services.glue.model.TableInput;
import software.amazon.awssdk.services.glue.model.UpdateTableRequest;

/**
 * Glue keeps a copy of a table's columns for display, and refuses the whole commit if a name or
 * comment has a line break or over 255 characters. A comment is a file's header, so this cuts the
 * copy to fit. The SDK finds this class through its {@code execution.interceptors} resource.
 */
public final class GlueColumnTruncator implements ExecutionInterceptor {
  private static final int LONGEST = 255;
  private static final int LONGEST_TYPE = 131_072;

  @Override
  public SdkRequest modifyRequest(Context.ModifyRequest context, ExecutionAttributes attributes) {
    if (!(context.request() instanceof UpdateTableRequest update)
        || update.tableInput().storageDescriptor() == null) {
      return context.request();
    }
    TableInput table = update.tableInput();
    List<Column> columns =
        table.storageDescriptor().columns().stream().map(GlueColumnTruncator::fit).toList();
    StorageDescriptor storage = table.storageDescriptor().copy(to -> to.columns(columns));
    return update.toBuilder().tableInput(table.copy(to -> to.storageDescriptor(storage))).build();
  }

  private static Column fit(Column column) {
    // A struct's type spells out the names of its fields.
    String type = column.type().length() > LONGEST_TYPE ? "string" : oneLine(column.type());
    return column.toBuilder()
        .name(cut(column.name()))
        .type(type)
        .comment(column.comment() == null ? null : cut(column.comment()))
        .build();
  }

  private static String oneLine(String text) {
    return text.replaceAll("[\\x00-\\x1f\\ufffe\\uffff]", " ");
  }

  private static String cut(String text) {
    return oneLine(
        text.length() <= LONGEST
            ? text
            : text.substring(
                0, LONGEST - (Character.isLowSurrogate(text.charAt(LONGEST)) ? 1 : 0)));
  }
}
