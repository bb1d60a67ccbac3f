"""The supervisor's review: the journal, playback and incident bundles."""
