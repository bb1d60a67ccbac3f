DEMO_PASSWORD = "not-for-operating-use"
DEMO_SIGN_INS = ("dispatcher", "relief", "trainee", "supervisor", "foreman", "conductor")
