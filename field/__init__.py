"""The crew's app, its devices, requests and sync."""
