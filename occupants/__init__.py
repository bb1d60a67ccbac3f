"""Who is on the track, where each was last heard from, and what each has been told."""
