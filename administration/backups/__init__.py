"""What is known of backups. `dispatch/backup/` takes them."""
