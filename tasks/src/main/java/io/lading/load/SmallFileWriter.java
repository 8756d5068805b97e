package io.lading.load;

import io.lading.format.BadFileException;
import io.lading.ledger.claim.ClaimedFile;
import io.lading.runtime.SharedSchemaDraft;
import io.lading.schema.RowLayout;
import io.lading.schema.column.TypedBatch;
import io.lading.schema.convert.ConversionFindings;
import io.lading.schema.convert.RecordConverter;
import io.lading.schema.convert.RequiredColumnCheck;
import io.lading.schema.infer.RecordShape;
import java.util.ArrayList;
import java.util.List;

/** Buffers files that were read whole, and writes many of them together. */
final class SmallFileWriter {
  private record SmallFile(
      ClaimedFile file,
      ChunkedFileReader reader,
      ChunkedFileReader.Chunk chunk,
      RecordShape shape) {}

  private record ConvertedFile(
      SmallFile small, List<TypedBatch> rows, ConversionFindings findings) {}

  private final SharedSchemaDraft draft;
  private final SchemaFitter fitter;
  private final BatchOutput output;
  private final FailureClassifier failures;
  private final String rejectsName;
  private final List<SmallFile> waiting = new ArrayList<>();
  private double waitingWeight;

  SmallFileWriter(
      SharedSchemaDraft draft,
      SchemaFitter fitter,
      BatchOutput output,
      FailureClassifier failures,
      String rejectsName) {
    this.draft = draft;
    this.fitter = fitter;
    this.output = output;
    this.failures = failures;
    this.rejectsName = rejectsName;
  }

  void add(ClaimedFile file, ChunkedFileReader ended, ChunkedFileReader.Chunk whole) {
    waiting.add(new SmallFile(file, ended, whole, ended.shape()));
    waitingWeight += whole.weight();
  }

  boolean isFull() {
    return waitingWeight >= 1;
  }

  /** Writes the files that wait, and returns their outcomes. */
  List<FileOutcome> flush() {
    List<SmallFile> group = new ArrayList<>(waiting);
    waiting.clear();
    waitingWeight = 0;
    return flush(group);
  }

  private List<FileOutcome> flush(List<SmallFile> group) {
    List<FileOutcome> outcomes = new ArrayList<>();
    try {
      while (!group.isEmpty()) {
        tryWriting(group, outcomes);
      }
    } catch (BadFileException e) {
      // No table can hold their joint shape. One by one, it shows whose fault that is.
      if (group.size() == 1) {
        outcomes.add(failures.classify(group.get(0).file(), e));
      } else {
        group.forEach(small -> outcomes.addAll(flush(new ArrayList<>(List.of(small)))));
      }
    }
    return outcomes;
  }

  /**
   * Writes the group, unless files have to be held or the schema changes first. The files that get
   * an outcome move from the group to the outcomes.
   */
  private void tryWriting(List<SmallFile> group, List<FileOutcome> outcomes) {
    RecordShape joint = new RecordShape();
    group.forEach(small -> joint.add(small.shape()));
    RowLayout layout = draft.plan(joint);
    List<ConvertedFile> converted = group.stream().map(small -> convert(small, layout)).toList();
    List<ConvertedFile> misfits =
        converted.stream().filter(file -> file.findings().hasConflicts()).toList();
    if (!misfits.isEmpty()) {
      // A held file has no say in the schema, so the others are converted again without it.
      for (ConvertedFile misfit : misfits) {
        ClaimedFile file = misfit.small().file();
        if (!fitter.tryWidening(file, misfit.findings())) {
          outcomes.add(new FileOutcome.Held(file, misfit.findings()));
          group.removeIf(small -> small.file().equals(file));
        }
      }
      return;
    }
    RowLayout admitted = draft.admit(joint);
    if (!output.fits(admitted)) {
      output.startOver();
    }
    if (admitted.keeps(layout)) {
      for (ConvertedFile file : converted) {
        SmallFile small = file.small();
        output.write(layout, small.file().path(), file.rows(), small.chunk().bad());
        output.finished(
            small
                .reader()
                .staged(
                    small.file(),
                    small.reader().warnings(small.shape(), layout, file.findings(), rejectsName)));
        outcomes.add(new FileOutcome.Written(small.file()));
      }
      group.clear();
    }
  }

  private ConvertedFile convert(SmallFile small, RowLayout layout) {
    ConversionFindings findings = new ConversionFindings();
    try {
      RecordConverter converter = fitter.converter(small.file(), layout, small.shape(), findings);
      RequiredColumnCheck.check(draft.rules(), small.shape(), small.file().approved(), findings);
      return new ConvertedFile(small, small.chunk().convert(converter), findings);
    } catch (BadFileException e) {
      throw e;
    } catch (RuntimeException e) {
      throw new BadFileException(
          BadFileException.BadFileKind.UNSUPPORTED,
          "Lading could not convert it, which is a fault of Lading's: " + e,
          e);
    }
  }
}
