"""The pages of a sign-in, and those for looking after accounts."""
