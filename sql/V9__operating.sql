-- Repairs, resets, relocations, unloaded and dismissed files, and the action rescue.

ALTER TABLE ingestions
    -- A reset has begun and not ended. Runs stop meanwhile.
    ADD COLUMN resetting boolean NOT NULL DEFAULT false,
    -- Where its source lay before it moved with the home. The files there are loaded already.
    ADD COLUMN former_sources text[] NOT NULL DEFAULT '{}',
    -- A repair found rows of loads that the ledger had lost. This is when the last of them was read.
    -- The next listing of the whole source clears it.
    ADD COLUMN lost_loads_until timestamptz;

-- A repair or a reset closed it without knowing whether a table has its data files.
ALTER TABLE batches ADD COLUMN may_be_published boolean NOT NULL DEFAULT false;
UPDATE batches SET may_be_published = true WHERE state = 'REVOKED' AND data_files IS NOT NULL;

ALTER TABLE intents
    ADD COLUMN may_be_published boolean NOT NULL DEFAULT false,
    -- The revision of the spec that its files were read under. Null if it is older than this column.
    ADD COLUMN spec_revision integer;
UPDATE intents SET may_be_published = true WHERE state = 'VOID' AND armed;

ALTER TABLE processed_files
    -- The published version's place in the order of a merge. Rows with an earlier _ingested_at were merged before it.
    ADD COLUMN merged_at timestamptz,
    -- The place that the staged version keeps, because it is the published one read again.
    ADD COLUMN claimed_place timestamptz,
    -- It was read again unchanged, so its rows' _ingested_at is later than its place.
    ADD COLUMN kept_place boolean NOT NULL DEFAULT false,
    -- A repair queued it, and not the user.
    ADD COLUMN repairing boolean NOT NULL DEFAULT false,
    -- It changed before the rows of its unloaded version had left. They leave even if the new version is bad.
    ADD COLUMN unload_pending boolean NOT NULL DEFAULT false,
    DROP CONSTRAINT processed_files_removal_check,
    ADD CONSTRAINT processed_files_removal_check
        CHECK (removal IN ('UNCONFIRMED', 'CONFIRMED', 'DELETED', 'EXCLUDED', 'UNLOADED')) NOT VALID;
CREATE INDEX files_that_kept_their_place ON processed_files (ingestion_id) WHERE kept_place;
CREATE INDEX files_with_a_pending_unload ON processed_files (ingestion_id) WHERE unload_pending;

UPDATE processed_files f SET merged_at = least(r.started_at, f.published_stamp)
FROM ingestions i, runs r
WHERE i.id = f.ingestion_id AND i.spec -> 'table' ->> 'mode' = 'merge' AND r.id = f.run_id AND f.published_etag IS NOT NULL;

ALTER TABLE schema_versions
    DROP CONSTRAINT schema_versions_action_check,
    ADD CONSTRAINT schema_versions_action_check CHECK (action IN ('accept', 'merge', 'reject', 'rescue'));

-- A shell takes the bars for pipes, and approves the merge.
UPDATE processed_files SET error_message = replace(error_message, '--action merge|accept|reject', '--action ACTION')
WHERE status = 'SKIPPED' AND error_type = 'SCHEMA_CONFLICT';
