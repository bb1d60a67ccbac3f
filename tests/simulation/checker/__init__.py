"""A second opinion on the rules. It imports nothing from Clearpoint, so that one mistake cannot be made in both."""
