"""Signal rules (49 CFR 236). They judge records and choose protection; nothing here knows what a signal shows now."""
