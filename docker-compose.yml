# Put POSTGRES_PASSWORD and CLEARPOINT_SECRET_KEY in .env first. See docs/operations.md.
# docker-compose.https.yml adds Caddy, for HTTPS.
name: clearpoint

x-clearpoint: &clearpoint
  build: .
  init: true
  restart: unless-stopped
  stop_grace_period: 30s
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  logging: &logging
    driver: local # It rotates.
  environment:
    DATABASE_URL: postgres://clearpoint:${POSTGRES_PASSWORD:?Set it in .env}@postgres:5432/clearpoint
    REDIS_URL: redis://redis:6379/0
    CLEARPOINT_SECRET_KEY: ${CLEARPOINT_SECRET_KEY:?Set it in .env}
    CLEARPOINT_METRICS_TOKEN: ${CLEARPOINT_METRICS_TOKEN:-}
    CLEARPOINT_HOSTS: ${CLEARPOINT_HOSTS:-}
    CLEARPOINT_TLS: ${CLEARPOINT_TLS:-false}
    CLEARPOINT_DATABASE_CONNECTIONS: ${CLEARPOINT_DATABASE_CONNECTIONS:-}
    CLEARPOINT_STREAMS_PER_PERSON: ${CLEARPOINT_STREAMS_PER_PERSON:-}
    CLEARPOINT_BACKUP_FOLDER: /backups
    CLEARPOINT_BACKUP_HOURS: ${CLEARPOINT_BACKUP_HOURS:-}
    CLEARPOINT_BACKUP_DAYS: ${CLEARPOINT_BACKUP_DAYS:-}
    CLEARPOINT_BACKUP_KEYS: ${CLEARPOINT_BACKUP_KEYS:-}
    FORWARDED_ALLOW_IPS: ${FORWARDED_ALLOW_IPS:-127.0.0.1}
  depends_on:
    postgres: { condition: service_healthy }
    redis: { condition: service_started } # Track is issued and released without it.

x-health: &health
  interval: 15s
  timeout: 15s
  start_period: 120s

services:
  postgres:
    image: postgres:16-bookworm
    user: postgres
    restart: unless-stopped
    logging: *logging
    command: [postgres, -c, max_connections=200]
    environment:
      POSTGRES_USER: clearpoint
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set it in .env}
      POSTGRES_INITDB_ARGS: --encoding=UTF8 --locale=C --lc-ctype=C.UTF-8 --data-checksums
    volumes: ["database:/var/lib/postgresql/data"]
    healthcheck:
      <<: *health
      # Over TCP: while it is first set up, the image runs a server that has only a socket.
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, clearpoint]
      interval: 5s

  redis:
    image: redis:7-bookworm
    user: redis
    restart: unless-stopped
    logging: *logging
    command: [redis-server, --save, ""] # Whatever must not be lost is a row in PostgreSQL.
    healthcheck:
      <<: *health
      test: [CMD, redis-cli, -e, ping]

  web:
    <<: *clearpoint
    command: [serve, --only, web, --host, 0.0.0.0, --workers, "2"]
    ports: ["127.0.0.1:${CLEARPOINT_PORT:-8000}:8000"] # Plain HTTP, so only for a TLS proxy on this machine.
    volumes: ["backups:/backups"]
    healthcheck:
      <<: *health
      test: [CMD, clearpoint, health, web]

  worker:
    <<: *clearpoint
    command: [serve, --only, worker]
    volumes: ["backups:/backups"]
    healthcheck:
      <<: *health
      test: [CMD, clearpoint, health, worker]

  beat:
    <<: *clearpoint
    command: [serve, --only, beat]
    healthcheck:
      <<: *health
      test: [CMD, clearpoint, health, beat]

volumes:
  database:
  backups:
