-- The tables of Iceberg's JDBC catalog. Iceberg looks for them in every schema of the database, so once one schema has
-- them it creates them in no other (apache/iceberg 11862). It looks for the column iceberg_type in the same way.
--
-- This may run again: a catalog that is not in the ledger's schema gets its tables from it too.
DO $$
DECLARE
  is_new boolean := to_regclass('iceberg_tables') IS NULL;
  typed oid[] := ARRAY(
    SELECT attrelid FROM pg_attribute JOIN pg_class ON pg_class.oid = attrelid
    WHERE relname = 'iceberg_tables' AND attname = 'iceberg_type');
  is_first boolean := NOT EXISTS (SELECT FROM pg_class WHERE relname = 'iceberg_tables');
BEGIN
  -- IF NOT EXISTS would look in the first schema of the search path alone, and hide the tables of a later one.
  IF is_new THEN
    CREATE TABLE iceberg_tables (
      catalog_name               varchar(255) NOT NULL,
      table_namespace            varchar(255) NOT NULL,
      table_name                 varchar(255) NOT NULL,
      metadata_location          varchar(1000),
      previous_metadata_location varchar(1000),
      PRIMARY KEY (catalog_name, table_namespace, table_name)
    );
  END IF;

  IF to_regclass('iceberg_namespace_properties') IS NULL THEN
    CREATE TABLE iceberg_namespace_properties (
      catalog_name   varchar(255) NOT NULL,
      namespace      varchar(255) NOT NULL,
      property_key   varchar(255),
      property_value varchar(1000),
      PRIMARY KEY (catalog_name, namespace, property_key)
    );
  END IF;

  -- If one catalog of the database has this column, Iceberg expects it in all. So follow the others.
  IF (is_first OR typed <> '{}') AND to_regclass('iceberg_tables')::oid <> ALL (typed) THEN
    BEGIN
      ALTER TABLE iceberg_tables ADD COLUMN iceberg_type varchar(5);
    EXCEPTION WHEN insufficient_privilege THEN
      NULL; -- It is another user's catalog, and the ledger does not need it.
    END;
  END IF;
END
$$;
