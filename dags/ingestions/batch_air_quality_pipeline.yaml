# Bronze sensor readings to a silver table. examples/air-quality has data for it.
name: batch_air_quality_pipeline
source:
  path: s3://bronze/air-quality/
  date_layout: "year={yyyy}/month={MM}/day={dd}"
  require_files: true
transforms:
  - drop_nulls: [city_id, country_code, timestamp, pm25_value]
  - deduplicate: {keys: [city_id, timestamp]}
  - normalize_strings: [city, country_code]
  - validate_ranges:
      pm25_value: [0, 500]
      pm10_value: [0, 600]
      latitude: [-90, 90]
      longitude: [-180, 180]
  - add_aqi: {column: pm25_value, scale: epa-2012}
  - add_date_parts: timestamp
  - add_processing_metadata: true
table:
  name: silver.air_quality
  partition_by: [country_code, date]
  delta: true
run:
  schedule: "0 2 * * *"
  start_date: 2026-01-01
