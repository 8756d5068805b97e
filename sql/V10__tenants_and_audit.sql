-- Tenants, their tokens, and the audit log. See docs/tenants.md.

CREATE TABLE tenants (
  name text PRIMARY KEY,
  -- The values of each allow list. For the default tenant, those that the server last started with, or null until then.
  allowed jsonb,
  created_at timestamptz NOT NULL DEFAULT now()
);
INSERT INTO tenants (name) VALUES ('default');

ALTER TABLE ingestions ADD COLUMN tenant text NOT NULL DEFAULT 'default' REFERENCES tenants;

CREATE TABLE api_tokens (
  -- Never given out again, so that the audit log's names stay unambiguous.
  name text PRIMARY KEY,
  tenant text NOT NULL REFERENCES tenants,
  role text NOT NULL CHECK (role IN ('viewer', 'operator', 'admin')),
  sha256 text NOT NULL UNIQUE,
  created_at timestamptz NOT NULL DEFAULT now(),
  expires_at timestamptz,
  revoked_at timestamptz
);

CREATE TABLE audit_log (
  id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  -- Lets the statements that write an entry be repeated.
  entry_key uuid NOT NULL UNIQUE,
  recorded_at timestamptz NOT NULL DEFAULT now(),
  actor text NOT NULL,
  channel text NOT NULL CHECK (channel IN ('cli', 'api')),
  tenant text NOT NULL,
  ingestion text,
  action text NOT NULL,
  details jsonb NOT NULL,
  -- An entry is written before its change, so a crash cannot hide one.
  completed boolean NOT NULL DEFAULT false
);
CREATE INDEX audit_of_tenant ON audit_log (tenant, id);
CREATE INDEX audit_of_ingestion ON audit_log (ingestion, id);
