package io.lading.preset;

import io.lading.format.DeclaredText;
import io.lading.format.RecordFields;
import io.lading.format.RecordReader;
import io.lading.schema.TableColumns;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/** Gives the records of DMS's full-load and change files the same columns. */
final class DmsRecords {
  private final Optional<List<String>> names;
  private final boolean startsWithOperation;
  private final String order;
  private String[] lastKeys = {};
  private String[] keys = {};
  private boolean addsOperation;
  private long count;

  /**
   * @param names present for a file without a header: its columns after the operation, as far as
   *     they are known
   * @param order sorts the files by the time of their changes
   */
  DmsRecords(Optional<List<String>> names, boolean startsWithOperation, String order) {
    this.names = names;
    this.startsWithOperation = startsWithOperation;
    this.order = order;
  }

  RecordReader reader(RecordReader reader, List<String> warnings) {
    return new MappedRecordReader(
        reader,
        batch -> batch.map(record -> map(record, ++count)),
        record -> map(record, 0),
        warnings);
  }

  private RecordFields map(RecordFields record, long number) {
    if (!Arrays.equals(lastKeys, record.keys())) {
      bind(record.keys());
    }
    @Nullable Object[] values = new Object[keys.length];
    int first = addsOperation ? 1 : 0;
    values[0] = new DeclaredText("I");
    for (int i = 0; i < record.size(); i++) {
      values[first + i] = record.value(i);
    }
    values[keys.length - 1] =
        new DeclaredText(order + "#" + StringUtils.leftPad(Long.toString(number), 12, '0'));
    return new RecordFields(keys, values);
  }

  private void bind(String[] recordKeys) {
    lastKeys = recordKeys;
    addsOperation =
        names.isPresent()
            ? !startsWithOperation
            : Arrays.stream(recordKeys).noneMatch(AwsDmsPreset.OPERATION::equalsIgnoreCase);
    List<String> all = new ArrayList<>();
    if (names.isPresent()) {
      all.add(AwsDmsPreset.OPERATION);
      for (int i = 0; i < recordKeys.length - (addsOperation ? 0 : 1); i++) {
        all.add(i < names.get().size() ? names.get().get(i) : "column_" + (i + 1));
      }
    } else {
      all.addAll(addsOperation ? List.of(AwsDmsPreset.OPERATION) : List.of());
      all.addAll(List.of(recordKeys));
    }
    all.add(TableColumns.CHANGE_ORDER);
    keys = all.toArray(String[]::new);
  }
}
