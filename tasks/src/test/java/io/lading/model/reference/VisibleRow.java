package io.lading.model.reference;

/** What the model and the real table are compared by. */
public record VisibleRow(int serial, int id, String amount, String file) {
  public VisibleRow withoutAmount() {
    return new VisibleRow(serial, id, "", file);
  }

  @Override
  public String toString() {
    return "#%s(id %s, %s, %s)".formatted(serial, id, amount, file);
  }
}
