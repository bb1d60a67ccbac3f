"""What each kind of person does. A script is a generator, and others take their turns wherever it yields."""
