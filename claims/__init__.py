"""Who holds or restricts which track, with the lock and the database guard."""
