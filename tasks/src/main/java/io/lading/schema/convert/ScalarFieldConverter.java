package io.lading.schema.convert;

import io.lading.format.BoxedValues;
import io.lading.format.RecordFields;
import io.lading.format.batch.LiteralForm;
import io.lading.format.batch.ParsedLiterals;
import io.lading.format.batch.ValueColumn;
import io.lading.format.batch.ValueTag;
import io.lading.schema.column.InternalValues;
import io.lading.schema.column.TypedColumn;
import io.lading.schema.column.TypedColumnBuilder;
import io.lading.schema.value.ScalarConverter;
import java.util.List;
import org.apache.iceberg.types.Type;
import org.apache.iceberg.types.Types;
import org.jspecify.annotations.Nullable;

/**
 * Converts a column to a type that is not nested. If the reader has parsed every value as the type
 * holds it, the column is taken as it is. {@link ScalarConverter} decides about any other value.
 */
final class ScalarFieldConverter implements FieldConverter {
  private final ScalarConverter scalars;
  private final MisfitReporter misfits;
  private final TargetField target;
  private final Type type;
  private final int column;
  private final boolean declared;
  private final boolean exactFloats;
  private final @Nullable ColumnWarnings warnings;
  private boolean untyped;

  /** The tags and the forms of the values that need no conversion, as sets of bits. */
  private final int readyTags;

  private final int readyForms;

  /**
   * @param column the kinds that settle how the file's column spells numbers and dates
   */
  ScalarFieldConverter(
      FieldConverters all, TargetField target, int column, @Nullable ColumnWarnings warnings) {
    int id = target.field().fieldId();
    this.scalars = all.rules().scalars();
    this.misfits = all.misfits();
    this.target = target;
    this.type = target.type();
    this.column = column;
    this.declared = all.layout().isDeclared(id);
    this.exactFloats =
        all.layout().note(id).inferredFloat() && type.typeId() == Type.TypeID.FLOAT && !declared;
    this.warnings = warnings;
    this.readyTags = readyTags(type);
    this.readyForms = readyForms();
  }

  /** For a field that has seen only null, {} and words such as NA, or it would have a type. */
  static FieldConverter untyped(FieldConverters all, TargetField target) {
    ScalarFieldConverter converter = new ScalarFieldConverter(all, target, 0, null);
    converter.untyped = true;
    return converter;
  }

  private static int readyTags(Type type) {
    return switch (type.typeId()) {
      case STRING -> ValueTag.TEXTS;
      case BINARY -> 1 << ValueTag.BINARY;
      case INTEGER -> 1 << ValueTag.INTEGER;
      case FLOAT -> 1 << ValueTag.FLOAT;
      default -> 0;
    };
  }

  private int readyForms() {
    return switch (type.typeId()) {
      case BOOLEAN -> 1 << LiteralForm.BOOLEAN;
      case LONG -> 1 << LiteralForm.WHOLE | 1 << LiteralForm.BIG_WHOLE;
      case DOUBLE -> 1 << LiteralForm.BINARY_FRACTION | scalars.fractionForms(column);
      case DATE -> 1 << LiteralForm.DATE;
      case TIMESTAMP ->
          ((Types.TimestampType) type).shouldAdjustToUTC()
              ? 1 << LiteralForm.INSTANT | (declared ? 1 << LiteralForm.TIMESTAMP : 0)
              : 1 << LiteralForm.TIMESTAMP;
      default -> 0;
    };
  }

  @Override
  public TypedColumn convert(ValueColumn values) {
    TypedColumn typed;
    if ((values.tagSet() & ~readyTags) == 0 && !scalars.hasNullValues()) {
      typed = asItIs(values, values.words());
    } else {
      ParsedLiterals literals = scalars.literals(values);
      typed =
          (literals.formSet() & ~readyForms) == 0
              ? asItIs(values, literals.values())
              : valueByValue(values, literals);
    }
    if (warnings != null) {
      warnings.observe(values, typed, index -> misfits.line(values, index));
    }
    return typed;
  }

  private static TypedColumn asItIs(ValueColumn values, long[] words) {
    return new TypedColumn(values.size(), values.owners(), words, values.text(), List.of());
  }

  private TypedColumn valueByValue(ValueColumn values, ParsedLiterals literals) {
    TypedColumnBuilder typed = new TypedColumnBuilder(type, values.text(), values.size());
    OddValues odd = new OddValues(values, typed);
    int[] owners = values.owners();
    byte[] forms = literals.forms();
    long[] parsed = literals.values();
    boolean isDouble = type.typeId() == Type.TypeID.DOUBLE;
    boolean isInteger = type.typeId() == Type.TypeID.INTEGER;
    for (int i = 0; i < values.size(); i++) {
      if (forms[i] == LiteralForm.NULL_VALUE) {
        continue;
      }
      if ((readyForms & 1 << forms[i]) != 0
          || (isInteger && forms[i] == LiteralForm.WHOLE && parsed[i] == (int) parsed[i])) {
        typed.addWord(owners[i], parsed[i]);
      } else if (isDouble && forms[i] == LiteralForm.WHOLE) {
        typed.addWord(owners[i], Double.doubleToRawLongBits((double) parsed[i]));
      } else if ((readyTags & 1 << values.tags()[i]) != 0) {
        typed.addWord(owners[i], values.words()[i]);
      } else {
        odd.add(i, forms[i] == LiteralForm.OTHER ? (int) parsed[i] : odd.lastIfSame(i));
      }
    }
    return typed.build();
  }

  /** Converts values as objects. One that is like an earlier one costs nothing. */
  private final class OddValues {
    private static final byte NULL = 1;
    private static final byte WORD = 2;

    private final ValueColumn values;
    private final TypedColumnBuilder typed;

    /** What the value at each index was converted to, if it was and did fit. */
    private byte[] outcomes = {};

    private long[] words = {};
    private int last = -1;

    OddValues(ValueColumn values, TypedColumnBuilder typed) {
      this.values = values;
      this.typed = typed;
    }

    int lastIfSame(int index) {
      last = last >= 0 && values.same(last, index) ? last : index;
      return last;
    }

    /**
     * @param alike the index of a value that is written alike, which may be its own
     */
    void add(int index, int alike) {
      if (outcomes.length == 0) {
        outcomes = new byte[values.size()];
        words = new long[values.size()];
      }
      if (outcomes[alike] != 0 || convert(alike)) {
        if (outcomes[alike] == WORD) {
          typed.addWord(values.owners()[index], words[alike]);
        }
      } else if (misfits.wrongType(target, values, index, column)) {
        typed.addWord(values.owners()[index], 0);
      }
    }

    /** False if the value does not fit. */
    private boolean convert(int index) {
      Object value = BoxedValues.at(values, index);
      Object converted =
          untyped && value instanceof RecordFields
              ? null
              : scalars.convert(value, type, column, declared);
      if (converted == ScalarConverter.MISFIT || (exactFloats && isRounded(value, converted))) {
        return false;
      } else if (warnings != null) {
        warnings.observeOdd(value);
      }
      outcomes[index] = converted == null ? NULL : WORD;
      words[index] = converted == null ? 0 : InternalValues.word(converted, type, values.text());
      return true;
    }

    /** 19.99 prints the same as a float, but no longer once the column is promoted to double. */
    private boolean isRounded(Object value, @Nullable Object converted) {
      return converted instanceof Float single
          && !Double.valueOf(single)
              .equals(scalars.convert(value, Types.DoubleType.get(), column, false));
    }
  }
}
