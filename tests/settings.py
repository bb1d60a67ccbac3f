from dispatch.settings import *  # noqa: F403

SECRET_KEY = "only-for-tests"
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
DATABASE_FOLDER = ""
WHITENOISE_AUTOREFRESH = True  # Or each test client would begin by listing every static file.
