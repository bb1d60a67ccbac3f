"""What passes between dispatchers: a desk with all that is live on it, a countersignature, a consent."""
