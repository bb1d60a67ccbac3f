"""Django settings. The `clearpoint` command fills in the environment before they are read."""

import zoneinfo
from datetime import timedelta
from pathlib import Path

import environ
from psycopg.conninfo import conninfo_to_dict

from dispatch import pool, redis_link

env = environ.Env()
BASE_DIR = Path(__file__).resolve().parent.parent

# There is no default key: without one Django refuses to sign anything.
SECRET_KEY = env.str("CLEARPOINT_SECRET_KEY", "")
DEBUG = False
_HOSTS = env.str("CLEARPOINT_HOSTS", "").replace(",", " ").split()
ALLOWED_HOSTS = ["127.0.0.1", "localhost", "[::1]", *_HOSTS]
_OWN_HTTPS_PORT = env.str("CLEARPOINT_OWN_HTTPS_PORT", "")  # The command sets it for --cert.
_PORT = "" if _OWN_HTTPS_PORT in ("", "443") else f":{_OWN_HTTPS_PORT}"
CSRF_TRUSTED_ORIGINS = [f"https://{host}{_PORT}" for host in _HOSTS if host[0] not in ".*"]
SECURE_REFERRER_POLICY = "strict-origin"  # A page's path may be a password link, and a proxy may log the Referer.

# The command sets this for --training. Cookies ignore ports, so under one name, signing in to practise would sign a
# dispatcher out of the real desk.
TRAINING = env.bool("CLEARPOINT_TRAINING", default=False)
SESSION_COOKIE_NAME = "training_sessionid" if TRAINING else "sessionid"

# Behind a proxy that ends TLS and sets X-Forwarded-Proto itself. Off, the header is not believed.
if _BEHIND_TLS := env.bool("CLEARPOINT_TLS", default=False):
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
if _BEHIND_TLS or _OWN_HTTPS_PORT:
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True

INSTALLED_APPS = [
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.postgres",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "axes",
    "django_otp",
    "django_otp.plugins.otp_static",
    "django_otp.plugins.otp_totp",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "knox",
    "pgtrigger",
    "rest_framework",
    "gateway",
    "audit",
    "railroad",
    "notices",
    "claims",
    "occupants",
    "bulletins",
    "authorities",
    "accounts",
    "crossings",
    "signaling",
    "ontrack",
    "trainsheet",
    "field",
    "oversight",
    "imports",
    "desk",
    "administration",
    "dispatch",
]
MIDDLEWARE = [
    "gateway.security.content_security_policy",
    "gateway.security.excuse_loopback",
    "django.middleware.security.SecurityMiddleware",
    "gateway.security.end_excuse",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "axes.middleware.AxesMiddleware",
    "administration.downloads.marked_in_training",
]
ROOT_URLCONF = "dispatch.urls"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [BASE_DIR / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.contrib.auth.context_processors.auth",
                "django.template.context_processors.request",
                "railroad.views.railroad_context",
            ]
        },
    }
]

# The fallback names no real server. It lets tools that never connect (mypy, the linters) load the settings.
DATABASES = {"default": env.db("DATABASE_URL", default="postgres:////nonexistent/clearpoint")}
DATABASES["default"]["CONN_HEALTH_CHECKS"] = True
DATABASES["default"].setdefault("OPTIONS", {})["pool"] = pool.options()
if "," in DATABASES["default"]["HOST"]:  # django-environ keeps IPv6's brackets, and gives one host another's port.
    _servers = conninfo_to_dict(env.str("DATABASE_URL"))
    DATABASES["default"] |= {"HOST": _servers["host"], "PORT": _servers.get("port", "")}
STREAMS_PER_PERSON = int(env.str("CLEARPOINT_STREAMS_PER_PERSON", "") or 20)
DATABASE_FOLDER = env.str("CLEARPOINT_DATABASE_FOLDER", "")  # The command sets it for the embedded database.
# Twice what PostgreSQL's write-ahead log may grow to between checkpoints.
LOW_DISK_MB = int(env.str("CLEARPOINT_LOW_DISK_MB", "") or 2048)
BACKUP_FOLDER = env.str("CLEARPOINT_BACKUP_FOLDER", "")
BACKUP_HOURS = int(env.str("CLEARPOINT_BACKUP_HOURS", "") or (6 if BACKUP_FOLDER else 24))
BACKUP_DAYS = int(env.str("CLEARPOINT_BACKUP_DAYS", "") or 14)
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

AUTH_USER_MODEL = "railroad.Employee"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator", "OPTIONS": {"min_length": 10}},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
]
LOGIN_URL = LOGOUT_REDIRECT_URL = "sign-in"
LOGIN_REDIRECT_URL = "home"
AUTHENTICATION_BACKENDS = ["axes.backends.AxesStandaloneBackend", "django.contrib.auth.backends.ModelBackend"]
# The engine decides when an idle session ends. The cookie only has to outlast that.
SESSION_ENGINE = "accounts.sessions"
SESSION_COOKIE_AGE = 365 * 24 * 3600

AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=30)
AXES_LOCKOUT_PARAMETERS = "accounts.lockout.counted_by"
AXES_CLIENT_IP_CALLABLE = "accounts.lockout.no_address"
AXES_LOCKOUT_TEMPLATE = "accounts/locked_out.html"
AXES_RESET_ON_SUCCESS = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_SENSITIVE_PARAMETERS = ["username", "code", "new_password", "again", "csrfmiddlewaretoken"]
AXES_DISABLE_ACCESS_LOG = True  # Sign-ins are in the journal.
OTP_TOTP_ISSUER = "Clearpoint"
# Wrong codes count towards the lock-out. A second, silent delay would refuse a right code typed after a slip.
OTP_TOTP_THROTTLE_FACTOR = OTP_STATIC_THROTTLE_FACTOR = 0

TIME_ZONE = "UTC"
# Zones come from the pinned tzdata alone. The system's files would be read first, and differ from machine to machine.
zoneinfo.reset_tzpath(to=[])
zoneinfo.ZoneInfo.clear_cache()
USE_I18N = False
STATIC_URL = "/static/"
STATICFILES_DIRS = [BASE_DIR / "static"]
WHITENOISE_USE_FINDERS = True
WHITENOISE_MAX_AGE = 0
DATA_UPLOAD_MAX_MEMORY_SIZE = 256 * 1024

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "gateway.access.TokenAuthentication",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_PARSER_CLASSES": ["gateway.bodies.JSONParser"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_CONTENT_NEGOTIATION_CLASS": "gateway.bodies.OneFormat",
    "DEFAULT_SCHEMA_CLASS": "gateway.schema.AutoSchema",
    "EXCEPTION_HANDLER": "gateway.problems.handle",
    "TEST_REQUEST_DEFAULT_FORMAT": "json",
}
KNOX_TOKEN_MODEL = "knox.AuthToken"  # The default, but a migration that points at a token needs it stated.
REST_KNOX = {"TOKEN_TTL": None}
SPECTACULAR_SETTINGS = {
    "TITLE": "Clearpoint",
    "DESCRIPTION": "Track authority for railroad dispatchers. Errors are RFC 9457 problem documents.",
    "VERSION": "1",
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "COMPONENT_SPLIT_REQUEST": True,
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
    "SWAGGER_UI_SETTINGS": {"deepLinking": True, "validatorUrl": None},
    "ENUM_GENERATE_CHOICE_DESCRIPTION": False,
    "GET_LIB_DOC_EXCLUDES": "gateway.schema.undescribed",
    "POSTPROCESSING_HOOKS": ["drf_spectacular.hooks.postprocess_schema_enum_id_removal", "gateway.openapi.finish"],
}

CELERY_BROKER_URL = redis_link.verified(env.str("REDIS_URL", ""))
CELERY_BROKER_TRANSPORT_OPTIONS = redis_link.TIMEOUTS
CELERY_TASK_IGNORE_RESULT = True
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
# Deadlines and deliveries are rows. These tasks only sweep them, so one that is lost or late loses nothing.
CELERY_TASK_ROUTES = {
    "notices.tasks.deliver": {"queue": "delivery"},
    "administration.tasks.work_on_uploads": {"queue": "delivery"},  # Out of the way of the sweep.
    "dispatch.tasks.back_up": {"queue": "delivery"},
}
CELERY_BEAT_SCHEDULE = {
    "sweep-deadlines": {"task": "notices.tasks.sweep", "schedule": 1, "options": {"expires": 5}},
    "deliver-notices": {"task": "notices.tasks.deliver", "schedule": 1, "options": {"expires": 5}},
    "work-on-uploads": {"task": "administration.tasks.work_on_uploads", "schedule": 1, "options": {"expires": 5}},
    "back-up": {"task": "dispatch.tasks.back_up", "schedule": 5, "options": {"expires": 5}},
    "watch-backups": {"task": "dispatch.tasks.watch_backups", "schedule": 10, "options": {"expires": 10}},
    "forget-old-uploads": {"task": "administration.tasks.forget_old_uploads", "schedule": 3600},
    "forget-idempotency-keys": {"task": "gateway.tasks.forget_old_keys", "schedule": 3600},
    "forget-old-sessions": {"task": "accounts.tasks.forget_old_sessions", "schedule": 3600},
}

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"json": {"()": "dispatch.logs.JsonFormatter"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "json"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    # A refusal or a failed sign-in is an ordinary answer and is already in the journal.
    "loggers": {"django.request": {"level": "ERROR"}, "axes": {"level": "ERROR"}},
}
