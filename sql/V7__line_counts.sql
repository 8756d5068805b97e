-- What became of each line of a text file or a sheet. Null for other formats, and for files that
-- were loaded before this column existed.
ALTER TABLE processed_files ADD COLUMN line_counts jsonb;
