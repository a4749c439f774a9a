# RateReview for a team. docs/operations.md says how to start it; the two secrets have no default.
name: ratereview

x-app: &app
  build: .
  restart: unless-stopped
  init: true
  environment:
    DATABASE_URL: postgres://ratereview@db:5432/ratereview
    PGPASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
    CELERY_BROKER_URL: redis://redis:6379/0
    RATEREVIEW_SECRET_KEY: ${RATEREVIEW_SECRET_KEY:?Set RATEREVIEW_SECRET_KEY in .env}
    RATEREVIEW_URL: ${RATEREVIEW_URL:-http://localhost:8000}
    # The rest come from .env if it sets them. An empty value means the default.
    RATEREVIEW_ALLOWED_HOSTS: ${RATEREVIEW_ALLOWED_HOSTS:-}
    RATEREVIEW_AUDIT_ACCESS: ${RATEREVIEW_AUDIT_ACCESS:-}
    RATEREVIEW_COMPRESS: ${RATEREVIEW_COMPRESS:-}
    RATEREVIEW_FORCE_PASSWORD_CHANGE: ${RATEREVIEW_FORCE_PASSWORD_CHANGE:-}
    RATEREVIEW_IDLE_MINUTES: ${RATEREVIEW_IDLE_MINUTES:-}
    RATEREVIEW_JOB_LEASE_SECONDS: ${RATEREVIEW_JOB_LEASE_SECONDS:-}
    RATEREVIEW_LOG_FORMAT: ${RATEREVIEW_LOG_FORMAT:-}
    RATEREVIEW_LOG_LEVEL: ${RATEREVIEW_LOG_LEVEL:-}
    RATEREVIEW_MAX_UPLOAD_MB: ${RATEREVIEW_MAX_UPLOAD_MB:-}
    RATEREVIEW_OIDC_CLIENT_ID: ${RATEREVIEW_OIDC_CLIENT_ID:-}
    RATEREVIEW_OIDC_CLIENT_SECRET: ${RATEREVIEW_OIDC_CLIENT_SECRET:-}
    RATEREVIEW_OIDC_GROUPS_CLAIM: ${RATEREVIEW_OIDC_GROUPS_CLAIM:-}
    RATEREVIEW_OIDC_ROLES: ${RATEREVIEW_OIDC_ROLES:-}
    RATEREVIEW_OIDC_SCOPES: ${RATEREVIEW_OIDC_SCOPES:-}
    RATEREVIEW_OIDC_URL: ${RATEREVIEW_OIDC_URL:-}
    RATEREVIEW_ONE_TIME_CODES: ${RATEREVIEW_ONE_TIME_CODES:-}
    RATEREVIEW_RETENTION_DAYS: ${RATEREVIEW_RETENTION_DAYS:-}
    RATEREVIEW_SETTINGS: ${RATEREVIEW_SETTINGS:-}
    RATEREVIEW_STORAGE_URL: ${RATEREVIEW_STORAGE_URL:-}
    RATEREVIEW_TIME_ZONE: ${RATEREVIEW_TIME_ZONE:-}
    RATEREVIEW_TRUSTED_PROXIES: ${RATEREVIEW_TRUSTED_PROXIES:-}
    AWS_ACCESS_KEY_ID: ${AWS_ACCESS_KEY_ID:-}
    AWS_SECRET_ACCESS_KEY: ${AWS_SECRET_ACCESS_KEY:-}
  volumes:
    - files:/data
  depends_on:
    db:
      condition: service_healthy
    redis:
      condition: service_healthy

services:
  web:
    <<: *app
    command: [ratereview, serve, --host, 0.0.0.0, --port, "8000"]
    ports:
      - ${RATEREVIEW_PUBLISH:-127.0.0.1:8000}:8000
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/health/ready/')"]
      interval: 10s
      timeout: 10s
      start_period: 60s

  worker:
    <<: *app
    command: [ratereview, worker, --alive-file, /tmp/worker-alive]
    stop_grace_period: 60s
    deploy:
      replicas: 2
    healthcheck:
      test: [CMD-SHELL, "find /tmp/worker-alive -mmin -1 | grep -q ."]
      interval: 10s
      timeout: 5s
      start_period: 60s

  db:
    image: postgres:17-alpine
    restart: unless-stopped
    environment:
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
    volumes:
      - database:/var/lib/postgresql/data
      - ./deploy/postgres-init.sql:/docker-entrypoint-initdb.d/ratereview.sql:ro
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, ratereview]
      interval: 5s
      timeout: 5s
      start_period: 30s

  redis:
    image: redis:7-alpine
    restart: unless-stopped
    command: [redis-server, --appendonly, "yes"]
    volumes:
      - queue:/data
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 5s
      timeout: 5s

volumes:
  files:
  database:
  queue:
