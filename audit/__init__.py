"""The append-only, hash-chained journal, which is also the change feed."""
