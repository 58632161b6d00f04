-- The events of the latest pm-calendar.ics, with which the next one is compared.
CREATE TABLE announced_events (
    month VARCHAR NOT NULL,  -- of the report that it came with
    key VARCHAR NOT NULL,
    day DATE NOT NULL,
    summary VARCHAR NOT NULL,
    description VARCHAR NOT NULL,
    uid VARCHAR NOT NULL,
    sequence BIGINT NOT NULL,
    revised_at TIMESTAMP NOT NULL,  -- UTC
    cancelled BOOLEAN NOT NULL
);
