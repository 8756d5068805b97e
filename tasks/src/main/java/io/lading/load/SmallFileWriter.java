package io.lading.load;

import io.lading.format.BadFileException;
import io.lading.ledger.claim.ClaimedFile;
import io.lading.runtime.SharedSchemaDraft;
import io.lading.schema.RowLayout;
import io.lading.schema.Tuple;
import io.lading.schema.convert.ConversionFindings;
import io.lading.schema.convert.RecordConverter;
import io.lading.schema.convert.RequiredColumnCheck;
import io.lading.schema.infer.RecordShape;
import java.util.ArrayList;
import java.util.List;

/** Files that were read whole. They wait until there are enough, and are written together. */
final class SmallFileWriter {
  private record Small(
      ClaimedFile file,
      ChunkedFileReader reader,
      ChunkedFileReader.Chunk chunk,
      RecordShape shape) {}

  private record Converted(Small small, List<Tuple> rows, ConversionFindings findings) {}

  private final SharedSchemaDraft draft;
  private final ConflictResolver fitting;
  private final BatchOutput output;
  private final OutcomeRecorder failures;
  private final String rejectsName;
  private final List<Small> waiting = new ArrayList<>();
  private double waitingWeight;

  SmallFileWriter(
      SharedSchemaDraft draft,
      ConflictResolver fitting,
      BatchOutput output,
      OutcomeRecorder failures,
      String rejectsName) {
    this.draft = draft;
    this.fitting = fitting;
    this.output = output;
    this.failures = failures;
    this.rejectsName = rejectsName;
  }

  void add(ClaimedFile file, ChunkedFileReader ended, ChunkedFileReader.Chunk whole) {
    waiting.add(new Small(file, ended, whole, ended.shapeCollector().shape()));
    waitingWeight += whole.weight();
  }

  boolean isFull() {
    return waitingWeight >= 1;
  }

  /** Writes the files that wait. */
  void flush() {
    List<Small> group = new ArrayList<>(waiting);
    waiting.clear();
    waitingWeight = 0;
    flush(group);
  }

  private void flush(List<Small> group) {
    try {
      while (!group.isEmpty()) {
        writeOrThin(group);
      }
    } catch (BadFileException e) {
      // No table can hold their joint shape. One by one, it shows whose fault that is.
      if (group.size() == 1) {
        failures.record(group.get(0).file(), e);
      } else {
        group.forEach(small -> flush(new ArrayList<>(List.of(small))));
      }
    }
  }

  /** Writes the group and empties it, or else deals with what is in the way. */
  private void writeOrThin(List<Small> group) {
    RecordShape joint = new RecordShape();
    group.forEach(small -> joint.add(small.shape()));
    RowLayout layout = draft.plan(joint);
    List<Converted> converted = group.stream().map(small -> convert(small, layout)).toList();
    List<Converted> misfits =
        converted.stream().filter(file -> file.findings().hasConflicts()).toList();
    if (!misfits.isEmpty()) {
      // A held file has no say in the schema, so the others are converted again without it.
      misfits.stream()
          .filter(file -> !fitting.resolve(file.small().file(), file.findings()))
          .map(Converted::small)
          .forEach(held -> group.removeIf(small -> small.file().equals(held.file())));
      return;
    }
    RowLayout admitted = draft.admit(joint);
    if (!output.fits(admitted)) {
      output.startOver();
    }
    if (admitted.keeps(layout)) {
      for (Converted file : converted) {
        Small small = file.small();
        output.write(layout, small.file().path(), file.rows(), small.chunk().bad());
        output.finished(
            small
                .reader()
                .staged(small.file(), small.reader().warnings(file.findings(), rejectsName)));
      }
      group.clear();
    }
  }

  private Converted convert(Small small, RowLayout layout) {
    ConversionFindings findings = new ConversionFindings();
    try {
      RecordConverter converter = fitting.converter(small.file(), layout, small.shape(), findings);
      RequiredColumnCheck.check(draft.rules(), small.shape(), small.file().approved(), findings);
      return new Converted(small, small.chunk().convert(converter), findings);
    } catch (RuntimeException e) {
      throw new BadFileException(
          BadFileException.Defect.UNSUPPORTED,
          "Lading could not convert it, which is a fault of Lading's: " + e,
          e);
    }
  }
}
