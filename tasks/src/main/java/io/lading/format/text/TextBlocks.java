package io.lading.format.text;

import io.lading.ByteBuilder;
import io.lading.SpareCores;
import io.lading.format.RecordBatch;
import io.lading.format.batch.LiteralScanner;
import io.lading.spec.format.FormatSpec;
import io.lading.spec.format.ValueOptions;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.concurrent.CompletableFuture;

/**
 * Cuts a window's text into blocks and has them parsed. While the parser takes every record, spare
 * cores parse the blocks ahead. Such a block starts at a guess, so its records count only if the
 * block before it turns out to end exactly there.
 */
public final class TextBlocks {
  private static final int SMALLEST = 512;
  private static final int FIRST = 32 << 10;
  private static final int LEAST_FULL = 256 << 10;
  private static final int LARGEST = 2 << 20;
  private static final int RECORDS_PER_BLOCK = 1000;
  private static final long MOST_BYTES_AHEAD = 4 << 20;

  /**
   * The records that were taken from the window.
   *
   * @param batch has them at its end
   * @param line the line that the block started on
   */
  public record ParsedBlock(
      RecordBatch batch, int records, long line, BlockParser.Progress progress) {}

  private record BlockAhead(long start, long end, CompletableFuture<ParsedBlock> parsed) {}

  private final TextWindow window;
  private final int maxRecordSize;
  private final ValueOptions values;
  private final SpareCores cores;
  private final Deque<BlockAhead> ahead = new ArrayDeque<>();

  /** It shrinks after a refusal, so that copying the text behind one costs little. */
  private int size = FIRST;

  private int fullSize = LEAST_FULL;

  public TextBlocks(TextWindow window, FormatSpec spec) {
    this.window = window;
    this.maxRecordSize = spec.options().maxRecordSize();
    this.values = spec.values();
    this.cores = window.spareCores();
  }

  /**
   * Parses a block from the window's start, and releases what was taken.
   *
   * @param open takes the records. If it is empty, another batch may take its place.
   */
  public ParsedBlock next(BlockParser parser, RecordBatch open) throws IOException {
    if (!ahead.isEmpty() && (!open.isEmpty() || ahead.element().start != position())) {
      ahead.clear();
    }
    if (open.isEmpty() && size >= fullSize) {
      parseAhead(parser);
    }
    ParsedBlock block = ahead.isEmpty() ? null : takeAhead();
    block = block == null || block.records == 0 ? parseNow(parser, open) : block;
    BlockParser.Progress progress = block.progress;
    window.release(window.start() + progress.length(), block.line + progress.lineBreaks());
    if (progress.refused() || block.records == 0) {
      ahead.clear();
      size = Math.max(SMALLEST, Math.min(size, 2 * progress.length()));
    } else {
      if (size >= fullSize) {
        block.batch.close();
      }
      long wanted = (long) progress.length() / block.records * RECORDS_PER_BLOCK;
      fullSize = (int) Math.max(LEAST_FULL, Math.min(LARGEST, wanted));
      size = Math.min(4 * size, fullSize);
    }
    return block;
  }

  private long position() {
    return window.offset(window.start());
  }

  private ParsedBlock parseNow(BlockParser parser, RecordBatch batch) throws IOException {
    int length = Math.min(size, maxRecordSize);
    int end = endOfBlock(parser, position(), length);
    while (true) {
      ParsedBlock block = parse(parser, batch, copy(batch, window.start(), end), window.line());
      if (block.records > 0
          || block.progress.refused()
          || end - window.start() >= maxRecordSize
          || (window.ended() && end == window.end())) {
        return block;
      }
      // The first record is longer than the block.
      length = (int) Math.min(4L * length, maxRecordSize);
      window.fill(length);
      end = Math.min(window.end(), window.start() + length);
    }
  }

  private void parseAhead(BlockParser parser) throws IOException {
    int length = Math.min(size, maxRecordSize);
    long wanted = Math.min(cores.mostTasks(), MOST_BYTES_AHEAD / length);
    while (ahead.size() < wanted) {
      long start = ahead.isEmpty() ? position() : ahead.getLast().end;
      int end = endOfBlock(parser, start, length);
      if (end == window.index(start)) {
        return;
      }
      RecordBatch batch = new RecordBatch();
      int from = copy(batch, window.index(start), end);
      ahead.add(
          new BlockAhead(
              start,
              window.offset(end),
              cores.start(
                  () -> {
                    ParsedBlock block = parse(parser, batch, from, 0);
                    batch.records().scanAll(new LiteralScanner(values));
                    return block;
                  })));
    }
  }

  private ParsedBlock takeAhead() {
    ParsedBlock block = SpareCores.await(ahead.remove().parsed);
    block.batch.shiftLines(window.line());
    return new ParsedBlock(block.batch, block.records, window.line(), block.progress);
  }

  private int endOfBlock(BlockParser parser, long start, int length) throws IOException {
    window.fill((int) (start - position()) + length);
    int from = window.index(start);
    return window.ended() && window.end() - from <= length
        ? window.end()
        : parser.lastBoundary(window.bytes(), from, from + length);
  }

  /** Returns where the copy starts in the batch's text. */
  private int copy(RecordBatch batch, int from, int to) {
    ByteBuilder text = batch.records().text();
    int start = text.size();
    text.add(window.bytes(), from, to - from);
    Arrays.fill(text.array(), text.size(), text.size() + ByteBuilder.PADDING, (byte) 0);
    return start;
  }

  private static ParsedBlock parse(BlockParser parser, RecordBatch batch, int from, long line) {
    int before = batch.size();
    BlockParser.Progress progress = parser.parse(batch, from, line);
    batch.records().text().resize(from + progress.length());
    return new ParsedBlock(batch, batch.size() - before, line, progress);
  }
}
