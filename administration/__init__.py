"""The first run, and the Settings pages that look after a railroad's territory, people and trains."""
