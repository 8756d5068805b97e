package io.lading.estimate;

import io.lading.SpareCores;
import io.lading.load.TableKnowledge;
import io.lading.schema.ColumnRules;
import io.lading.schema.RowLayout;
import io.lading.schema.TableColumns;
import io.lading.schema.column.TypedBatch;
import io.lading.schema.convert.ConversionFindings;
import io.lading.schema.convert.RecordConverter;
import io.lading.schema.evolve.SchemaDraft;
import io.lading.schema.infer.RecordShape;
import io.lading.spec.IngestionSpec;
import io.lading.table.parquet.ColumnarParquetWriter;
import io.lading.table.parquet.ParquetSettings;
import java.io.IOException;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import org.apache.iceberg.MetricsConfig;
import org.apache.iceberg.TableProperties;
import org.apache.iceberg.io.InputFile;
import org.apache.iceberg.io.OutputFile;
import org.apache.iceberg.io.PositionOutputStream;
import org.jspecify.annotations.Nullable;

/**
 * Converts records and encodes them as a load would, and keeps only the number of bytes. For one
 * thread.
 */
final class DiscardedTable {
  private static final long MEMORY = 32 << 20;

  private final ColumnRules rules;
  private final SchemaDraft draft;
  private final ParquetSettings settings;
  private RowLayout layout;
  private @Nullable ColumnarParquetWriter writer;
  private long bytes;

  DiscardedTable(IngestionSpec spec) {
    this.rules = new ColumnRules(spec);
    this.draft = new SchemaDraft(rules, TableColumns.initial());
    this.layout = draft.layout();
    Map<String, String> properties = new HashMap<>(spec.table().properties());
    properties.putIfAbsent(TableProperties.PARQUET_COMPRESSION, "zstd");
    this.settings = new ParquetSettings(properties);
  }

  TableKnowledge knowledge() {
    return TableKnowledge.of(rules, draft.base());
  }

  /** For the records of one file that have this shape. */
  RecordConverter converter(RecordShape shape, String path) throws IOException {
    if (!draft.covers(shape)) {
      draft.layoutWith(shape);
      draft.add(shape);
      RowLayout next = draft.layout();
      if (!next.schema().sameSchema(layout.schema())) {
        finish();
      }
      layout = next;
    }
    return new RecordConverter(
        rules, layout, shape, path, Instant.EPOCH, false, new ConversionFindings());
  }

  void write(TypedBatch batch) throws IOException {
    if (batch.size() > 0) {
      if (writer == null) {
        writer =
            new ColumnarParquetWriter(
                layout.schema(), new DiscardedFile(), settings, MEMORY, SpareCores.NONE);
      }
      writer.write(batch, null);
    }
  }

  /** Ends the open data file, and gives the size of all so far. */
  long finish() throws IOException {
    if (writer != null) {
      bytes += writer.finish(MetricsConfig.getDefault()).size();
      writer = null;
    }
    return bytes;
  }

  private static final class DiscardedFile implements OutputFile {
    @Override
    public PositionOutputStream create() {
      return new PositionOutputStream() {
        private long position;

        @Override
        public long getPos() {
          return position;
        }

        @Override
        public void write(int value) {
          position++;
        }

        @Override
        public void write(byte[] buffer, int offset, int length) {
          position += length;
        }
      };
    }

    @Override
    public PositionOutputStream createOrOverwrite() {
      return create();
    }

    @Override
    public String location() {
      return "discarded.parquet";
    }

    @Override
    public InputFile toInputFile() {
      throw new UnsupportedOperationException("Its bytes are not kept");
    }
  }
}
