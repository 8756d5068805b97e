package io.lading.home;

import java.util.Collection;
import java.util.List;
import java.util.stream.Stream;

/**
 * What a home remembers about its place. It is stored as JSON, so the names of its components stay.
 *
 * @param path where the home's ingestions believe it to be, without links
 * @param inode of the home's folder, which a rename keeps and a copy does not; 0 if it is not known
 * @param aliases other paths of the home that its tables may refer to
 * @param outsideCatalog whether the home has been used with a catalog that it does not hold
 * @param sharedSources the sources of the home that this one is a copy of
 * @param sourceMoves the sources that have moved with the home, the oldest move first
 */
public record HomeRecord(
    String path,
    long inode,
    List<String> aliases,
    boolean outsideCatalog,
    List<String> sharedSources,
    List<SourceMove> sourceMoves,
    RelocationProgress progress) {

  /** The last step that a relocation has recorded. */
  public enum RelocationStep {
    /** No relocation is under way. */
    NONE,
    /** Tables may refer to the old place or to the new one. */
    BEGUN,
    /** The tables are at {@code path}, and it is decided which sources follow. */
    PLANNED
  }

  /**
   * What a relocation needs to go on after an interruption.
   *
   * @param warehouses the folders that the warehouse has been in
   * @param pending the sources that may not have followed yet
   */
  public record RelocationProgress(
      RelocationStep step, List<String> warehouses, List<SourceMove> pending) {
    static final RelocationProgress NONE =
        new RelocationProgress(RelocationStep.NONE, List.of(), List.of());
  }

  static HomeRecord at(String path, List<String> aliases) {
    return new HomeRecord(path, 0, aliases, false, List.of(), List.of(), RelocationProgress.NONE);
  }

  /** Every path under which the home's contents may refer to the home. */
  public List<String> places() {
    return union(List.of(path), aliases);
  }

  HomeRecord usedAt(String home, long homeInode, boolean withOutsideCatalog) {
    return new HomeRecord(
        path,
        homeInode,
        home.equals(path) ? aliases : union(aliases, List.of(home)),
        outsideCatalog || withOutsideCatalog,
        sharedSources,
        sourceMoves,
        progress);
  }

  /** From now on, tables may refer to this home and to these warehouses. */
  public HomeRecord begun(String home, Collection<String> warehouses) {
    return new HomeRecord(
        path,
        inode,
        union(aliases, List.of(home)),
        outsideCatalog,
        sharedSources,
        sourceMoves,
        new RelocationProgress(
            progress.step() == RelocationStep.PLANNED && home.equals(path)
                ? RelocationStep.PLANNED
                : RelocationStep.BEGUN,
            union(progress.warehouses(), warehouses),
            progress.pending()));
  }

  /** The tables refer to this home alone, and these sources are to follow. */
  public HomeRecord planned(
      String home, long homeInode, List<SourceMove> moves, Collection<String> shared) {
    return new HomeRecord(
        home,
        homeInode,
        List.of(),
        outsideCatalog,
        union(sharedSources, shared).stream()
            .filter(
                source ->
                    moves.stream()
                        .noneMatch(move -> move.changesSource() && move.source().equals(source)))
            .toList(),
        union(sourceMoves, moves),
        new RelocationProgress(RelocationStep.PLANNED, progress.warehouses(), moves));
  }

  public HomeRecord finished() {
    return new HomeRecord(
        path,
        inode,
        List.of(),
        outsideCatalog,
        sharedSources,
        sourceMoves,
        RelocationProgress.NONE);
  }

  public HomeRecord withoutSharedSources() {
    return new HomeRecord(path, inode, aliases, outsideCatalog, List.of(), sourceMoves, progress);
  }

  private static <T> List<T> union(Collection<T> first, Collection<T> second) {
    return Stream.concat(first.stream(), second.stream()).distinct().toList();
  }
}
