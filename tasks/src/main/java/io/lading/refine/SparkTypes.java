package io.lading.refine;

import io.lading.SpecException;
import java.util.Set;
import org.apache.iceberg.Schema;
import org.apache.iceberg.spark.SparkSchemaUtil;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.DecimalType;
import org.apache.spark.sql.types.MapType;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/** Converts between Spark's schemas and Iceberg's. */
final class SparkTypes {
  private static final Set<DataType> STORABLE =
      Set.of(
          DataTypes.BooleanType,
          DataTypes.ByteType,
          DataTypes.ShortType,
          DataTypes.IntegerType,
          DataTypes.LongType,
          DataTypes.FloatType,
          DataTypes.DoubleType,
          DataTypes.DateType,
          DataTypes.TimestampType,
          DataTypes.TimestampNTZType,
          DataTypes.BinaryType);

  private SparkTypes() {}

  /** Every field is nullable: what the table requires is checked as it is written. */
  static StructType toSpark(Schema schema) {
    try {
      return SparkSchemaUtil.convert(schema).asNullable();
    } catch (UnsupportedOperationException e) {
      throw new SpecException("Spark cannot work on a column of this table: " + e.getMessage());
    }
  }

  /**
   * The schema that the rows would have in a table.
   *
   * @param typeless receives the paths of columns that are nothing but null, which are text for now
   */
  static Schema toIceberg(StructType rows, Set<String> typeless) {
    return SparkSchemaUtil.convert((StructType) storable("", rows, typeless));
  }

  private static DataType storable(String path, DataType type, Set<String> typeless) {
    if (type instanceof StructType struct && !struct.isEmpty()) {
      StructType result = new StructType();
      for (StructField field : struct.fields()) {
        result =
            result.add(
                field.name(),
                storable(
                    (path.isEmpty() ? "" : path + ".") + field.name(), field.dataType(), typeless));
      }
      return result;
    } else if (type instanceof ArrayType list) {
      return DataTypes.createArrayType(storable(path + ".element", list.elementType(), typeless));
    } else if (type instanceof MapType map) {
      return DataTypes.createMapType(
          storable(path + ".key", map.keyType(), typeless),
          storable(path + ".value", map.valueType(), typeless));
    } else if (type.equals(DataTypes.NullType)) {
      typeless.add(path);
      return DataTypes.StringType;
    } else if (type instanceof StringType) {
      return DataTypes.StringType;
    } else if (type instanceof DecimalType || STORABLE.contains(type)) {
      return type;
    }
    throw new SpecException(
        "The transforms make %s a column of type %s, which Iceberg cannot store. Cast it."
            .formatted(path, type.simpleString()));
  }
}
