"""Settings for both ways to run. docs/operations.md lists the environment variables."""

import os
from pathlib import Path

from ratereview import environment, logs, sign_in_settings

HOME = environment.home()
SECRET_KEY = environment.secret_key(HOME)
DEBUG = os.environ.get("RATEREVIEW_DEBUG") == "1"

# A wheel carries templates/ and static/ inside this package. A checkout has them at its top.
_PACKAGE = Path(__file__).resolve().parent
ASSETS = _PACKAGE if (_PACKAGE / "templates").is_dir() else _PACKAGE.parent

INSTALLED_APPS = [
    "reviews",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.humanize",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "axes",
    "django_htmx",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "knox",
    "rest_framework",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "ratereview.middleware.find_client_address",
    "ratereview.middleware.log_requests",
    "ratereview.middleware.protect_responses",
    "ratereview.middleware.answer_probes",
    "ratereview.middleware.limit_uploads",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "axes.middleware.AxesMiddleware",
]
ROOT_URLCONF = "ratereview.urls"
WSGI_APPLICATION = "ratereview.wsgi.application"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [ASSETS / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ]
        },
    }
]
USE_I18N = False
TIME_ZONE = environment.time_zone()

# What is stored

DATABASES = {"default": environment.database(HOME)}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
MEDIA_ROOT = HOME / "files"
STORAGES = {
    "default": environment.file_storage(),
    "staticfiles": {"BACKEND": "django.contrib.staticfiles.storage.StaticFilesStorage"},
}
RETENTION_DAYS = environment.optional_number("RATEREVIEW_RETENTION_DAYS")
ISOLATE_UPLOADS = True
STATIC_URL = "/static/"
STATICFILES_DIRS = [ASSETS / "static"]
WHITENOISE_USE_FINDERS = True  # served from the installed packages, with no collectstatic step
MAX_UPLOAD_BYTES = environment.whole_number("RATEREVIEW_MAX_UPLOAD_MB", 2048) * 2**20
DATA_UPLOAD_MAX_MEMORY_SIZE = 16 * 2**20
DATA_UPLOAD_MAX_NUMBER_FIELDS = 20_000  # the assumptions form of a large review

# Who may come in

AUTH_USER_MODEL = "reviews.User"
AUTHENTICATION_BACKENDS = [
    "axes.backends.AxesStandaloneBackend",
    "django.contrib.auth.backends.ModelBackend",
]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("UserAttributeSimilarity", "MinimumLength", "CommonPassword", "NumericPassword")
]
LOGIN_URL = "/sign-in/"
LOGIN_REDIRECT_URL = "/"
LOGOUT_REDIRECT_URL = LOGIN_URL
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = 0.25  # hours
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False  # or anyone could keep a user locked out for ever
AXES_RESET_ON_SUCCESS = True
AXES_ENABLE_ADMIN = False
AXES_LOCKOUT_TEMPLATE = "reviews/locked_out.html"

AUDIT_ACCESS = environment.switch("RATEREVIEW_AUDIT_ACCESS")
FORCE_PASSWORD_CHANGE = environment.switch("RATEREVIEW_FORCE_PASSWORD_CHANGE")
IDLE_MINUTES = environment.optional_number("RATEREVIEW_IDLE_MINUTES")
ONE_TIME_CODES = environment.choice("RATEREVIEW_ONE_TIME_CODES", ("off", "optional", "required"), "off")
OIDC_PROVIDER = sign_in_settings.provider()
OIDC_ROLES = sign_in_settings.roles_by_group()
OIDC_GROUPS_CLAIM = os.environ.get("RATEREVIEW_OIDC_GROUPS_CLAIM") or "groups"
# Each goes before the last, which axes has to be.
if IDLE_MINUTES:
    MIDDLEWARE.insert(-1, "reviews.sign_in.middleware.end_idle_sessions")
if FORCE_PASSWORD_CHANGE or ONE_TIME_CODES == "required":
    MIDDLEWARE.insert(-1, "reviews.sign_in.middleware.require_account_set_up")
if AUDIT_ACCESS:
    MIDDLEWARE.insert(-1, "reviews.sign_in.middleware.record_downloads")
if sign_in_settings.is_needed(provider=OIDC_PROVIDER, one_time_codes=ONE_TIME_CODES):
    INSTALLED_APPS += [*sign_in_settings.APPS, sign_in_settings.PROVIDER_APP]
    MIDDLEWARE.insert(-1, "allauth.account.middleware.AccountMiddleware")
    ACCOUNT_ADAPTER = "reviews.sign_in.adapters.AccountAdapter"
    ACCOUNT_EMAIL_VERIFICATION = "none"
    MFA_ALLOW_UNVERIFIED_EMAIL = True
    MFA_TOTP_ISSUER = "RateReview"
    MFA_TOTP_TOLERANCE = 1  # a code of the step before or after, for a phone whose clock is off
    SOCIALACCOUNT_ADAPTER = "reviews.sign_in.adapters.SingleSignOnAdapter"
    SOCIALACCOUNT_LOGIN_ON_GET = True  # the content security policy lets no form lead to another site
    SOCIALACCOUNT_PROVIDERS = {"openid_connect": OIDC_PROVIDER or {}}

PUBLIC_URL = environment.public_url()
HTTPS = PUBLIC_URL is not None and PUBLIC_URL.scheme == "https"
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]", *environment.words("RATEREVIEW_ALLOWED_HOSTS")]
if PUBLIC_URL:
    ALLOWED_HOSTS.append(str(PUBLIC_URL.hostname))
    CSRF_TRUSTED_ORIGINS = [f"{PUBLIC_URL.scheme}://{PUBLIC_URL.netloc}"]
TRUSTED_PROXIES = environment.networks("RATEREVIEW_TRUSTED_PROXIES")
if environment.switch("RATEREVIEW_COMPRESS", default=PUBLIC_URL is not None):
    MIDDLEWARE.insert(1, "ratereview.transfer.CompressAndCache")
    STORAGES["staticfiles"] = {"BACKEND": "ratereview.transfer.VersionedStaticFiles"}
if HTTPS:
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
    SECURE_REDIRECT_EXEMPT = [r"^health/"]
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True
# Inline styles stay allowed because the charts' SVG is made of them. Inline scripts do not.
CONTENT_SECURITY_POLICY = (
    "default-src 'self'; img-src 'self' data:; style-src 'self' 'unsafe-inline'; "
    "object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
)

# The queue. Job status lives in the database, so there is no result backend.

CELERY_BROKER_URL = environment.broker_url()
CELERY_BROKER_USE_SSL = environment.broker_tls(CELERY_BROKER_URL)
EMBEDDED_WORKER = CELERY_BROKER_URL.startswith("memory:")
CELERY_BROKER_TRANSPORT_OPTIONS = (
    {"polling_interval": 0.02}
    if EMBEDDED_WORKER
    else {"socket_timeout": 2, "socket_connect_timeout": 2, "max_retries": 0}
)
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_TASK_IGNORE_RESULT = True
CELERY_TASK_PUBLISH_RETRY = False
# A Redis worker takes one job at a time, so that none waits behind a slow one.
CELERY_TASK_ACKS_LATE = not EMBEDDED_WORKER
CELERY_WORKER_PREFETCH_MULTIPLIER = 0 if EMBEDDED_WORKER else 1
# Both end a job before Redis, after an hour, would hand its message to another worker.
CELERY_TASK_SOFT_TIME_LIMIT, CELERY_TASK_TIME_LIMIT = 50 * 60, 51 * 60
CELERY_WORKER_CANCEL_LONG_RUNNING_TASKS_ON_CONNECTION_LOSS = False
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
JOB_LEASE_SECONDS = environment.whole_number("RATEREVIEW_JOB_LEASE_SECONDS", 20)

# The REST API

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "reviews.api.authentication.TokenAuthentication",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_PARSER_CLASSES": ["rest_framework.parsers.JSONParser"],
    "DEFAULT_PAGINATION_CLASS": "reviews.api.pagination.Pages",
    "DEFAULT_SCHEMA_CLASS": "reviews.api.schema.Schema",
    "EXCEPTION_HANDLER": "reviews.api.errors.answer",
    "UNICODE_JSON": False,
}
SPECTACULAR_SETTINGS = {
    "TITLE": "RateReview API",
    "VERSION": "1",
    "DESCRIPTION": "Upload experience data, make selections and export filings.",
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "COMPONENT_SPLIT_REQUEST": True,
    "COMPONENT_SPLIT_PATCH": False,
    "SERVE_INCLUDE_SCHEMA": False,
    "SERVE_PERMISSIONS": ["rest_framework.permissions.IsAuthenticated"],
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
    "SORT_OPERATIONS": False,
    "POSTPROCESSING_HOOKS": [],
}

LOGGING = logs.config(
    style=environment.choice("RATEREVIEW_LOG_FORMAT", ("text", "json"), "text" if EMBEDDED_WORKER else "json"),
    level=environment.choice("RATEREVIEW_LOG_LEVEL", logs.LEVELS, "warning" if EMBEDDED_WORKER else "info"),
)
