"""Every write to an authority, a permit or a hazard. Pages, the API, tasks and commands all come through here."""
