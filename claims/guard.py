"""The second guard: PostgreSQL itself refuses a lapped hold, whatever wrote it."""

import pgtrigger

from railroad.territory import SUBDIVISION_LOCKS

# The trigger takes the subdivision lock because it could not otherwise see a rival's uncommitted hold. It insists on
# READ COMMITTED because an older snapshot would not show that hold even after the wait. It looks the subdivision up
# rather than trusting the row's own column.
NO_LAP = pgtrigger.Trigger(
    name="no_lap",
    when=pgtrigger.Before,
    operation=pgtrigger.Insert,
    condition=pgtrigger.Q(new__use="hold", new__freed_at__isnull=True),
    declare=[("mine", "BIGINT"), ("lapped", "TEXT")],
    func=f"""
        IF current_setting('transaction_isolation') <> 'read committed' THEN
            RAISE EXCEPTION 'track is held only in a READ COMMITTED transaction' USING ERRCODE = 'exclusion_violation';
        END IF;
        PERFORM pg_advisory_xact_lock({SUBDIVISION_LOCKS}, COALESCE(
            (SELECT subdivision_id FROM railroad_switch WHERE id = NEW.switch_id),
            (SELECT subdivision_id FROM railroad_track WHERE id = NEW.track_id)
        )::integer);
        SELECT holder_id INTO STRICT mine FROM claims_claim WHERE id = NEW.claim_id;
        SELECT theirs.title INTO lapped
        FROM (
            SELECT claim_id, low, high FROM claims_piece
            WHERE NEW.switch_id IS NULL AND switch_id IS NULL AND freed_at IS NULL AND use = 'hold'
                AND track_id = NEW.track_id AND low < NEW.high AND NEW.low < high
            UNION ALL
            SELECT claim_id, low, high FROM claims_piece
            WHERE switch_id = NEW.switch_id AND freed_at IS NULL AND use = 'hold'
        ) piece
        JOIN claims_claim theirs ON theirs.id = piece.claim_id
        WHERE theirs.id <> NEW.claim_id AND (theirs.holder_id = mine) IS NOT TRUE AND NOT EXISTS (
            SELECT 1 FROM claims_allowance allowed
            WHERE (allowed.claim_id = NEW.claim_id AND allowed.other_id = theirs.id
                    OR allowed.claim_id = theirs.id AND allowed.other_id = NEW.claim_id)
                AND (allowed.switch_id = NEW.switch_id
                    OR NEW.switch_id IS NULL AND allowed.switch_id IS NULL AND allowed.track_id = NEW.track_id
                    AND allowed.low <= GREATEST(piece.low, NEW.low) AND LEAST(piece.high, NEW.high) <= allowed.high)
        )
        LIMIT 1;
        IF lapped IS NOT NULL THEN
            RAISE EXCEPTION USING MESSAGE = 'this hold laps ' || lapped, ERRCODE = 'exclusion_violation';
        END IF;
        RETURN NEW;
    """,
)
