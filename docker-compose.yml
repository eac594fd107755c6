# The production stack. See docs/deployment.md.

# There is no `image`, so each service gets a tag of its own. Builds that share a tag race for it.
x-fitserve: &fitserve
  build:
    context: .
    dockerfile: docker/Dockerfile
  init: true
  stop_grace_period: 30s
  environment:
    ADMIN_API_KEY: ${ADMIN_API_KEY:?set it in .env, as docker/env.example shows}
    DATABASE_URL: postgresql://fitserve:${POSTGRES_PASSWORD:?set it in .env}@postgres:5432/fitserve
    REDIS_URL: redis://:${REDIS_PASSWORD:?set it in .env}@redis:6379
    S3_ENDPOINT: http://minio:9000
    S3_ACCESS_KEY: fitserve
    S3_SECRET_KEY: ${S3_SECRET_KEY:?set it in .env}
    # These come from .env or the shell, and an empty one has its default. A test keeps the list complete.
    LOG_LEVEL: ${LOG_LEVEL:-}
    RUNNER_THREADS: ${RUNNER_THREADS:-}
    RUNNER_MEMORY_MB: ${RUNNER_MEMORY_MB:-}
    QUERY_SECONDS: ${QUERY_SECONDS:-}
    TABLE_SECONDS: ${TABLE_SECONDS:-}
    TABLE_MEMORY_MB: ${TABLE_MEMORY_MB:-}
    MODEL_CACHE_MB: ${MODEL_CACHE_MB:-}
    FILE_CACHE_MB: ${FILE_CACHE_MB:-}
    ORPHAN_SECONDS: ${ORPHAN_SECONDS:-}
    S3_BUCKET: ${S3_BUCKET:-}
    S3_REGION: ${S3_REGION:-}
    WEBHOOK_HOSTS: ${WEBHOOK_HOSTS:-}
    WEBHOOK_SECRET: ${WEBHOOK_SECRET:-}
    MAX_UPLOAD_MB: ${MAX_UPLOAD_MB:-}
    MAX_UNPACKED_MB: ${MAX_UNPACKED_MB:-}
    MAX_COLUMNS: ${MAX_COLUMNS:-}
    MAX_CELL_KB: ${MAX_CELL_KB:-}
    MAX_BODY_MB: ${MAX_BODY_MB:-}
    MAX_JSON_DEPTH: ${MAX_JSON_DEPTH:-}
    MAX_PREDICT_ROWS: ${MAX_PREDICT_ROWS:-}
    MAX_EXPRESSION_DEPTH: ${MAX_EXPRESSION_DEPTH:-}
    MAX_TRIALS: ${MAX_TRIALS:-}
    MAX_CLASSES: ${MAX_CLASSES:-}
    MAX_MODEL_MB: ${MAX_MODEL_MB:-}
    MAX_JOB_SECONDS: ${MAX_JOB_SECONDS:-}
    MAX_QUEUED_JOBS: ${MAX_QUEUED_JOBS:-}
    MAX_REQUESTS_PER_SECOND: ${MAX_REQUESTS_PER_SECOND:-}
    MAX_JSON_VALUES: ${MAX_JSON_VALUES:-}
    TOTAL_RUNNER_MEMORY_MB: ${TOTAL_RUNNER_MEMORY_MB:-}
    STALL_SECONDS: ${STALL_SECONDS:-}
    S3_CREDENTIALS: ${S3_CREDENTIALS:-}
    S3_SESSION_TOKEN: ${S3_SESSION_TOKEN:-}
    S3_PREFIX: ${S3_PREFIX:-}
    S3_URL_STYLE: ${S3_URL_STYLE:-}
    KEEP_SWEPT_SECONDS: ${KEEP_SWEPT_SECONDS:-}
    RESTORE_DRILL: ${RESTORE_DRILL:-}
    AWS_WEB_IDENTITY_TOKEN_FILE: ${AWS_WEB_IDENTITY_TOKEN_FILE:-}
    AWS_ROLE_ARN: ${AWS_ROLE_ARN:-}
    AWS_ROLE_SESSION_NAME: ${AWS_ROLE_SESSION_NAME:-}
    AWS_REGION: ${AWS_REGION:-}
    AWS_ENDPOINT_URL_STS: ${AWS_ENDPOINT_URL_STS:-}
    AWS_CONTAINER_CREDENTIALS_RELATIVE_URI: ${AWS_CONTAINER_CREDENTIALS_RELATIVE_URI:-}
    AWS_CONTAINER_CREDENTIALS_FULL_URI: ${AWS_CONTAINER_CREDENTIALS_FULL_URI:-}
    AWS_CONTAINER_AUTHORIZATION_TOKEN: ${AWS_CONTAINER_AUTHORIZATION_TOKEN:-}
    AWS_CONTAINER_AUTHORIZATION_TOKEN_FILE: ${AWS_CONTAINER_AUTHORIZATION_TOKEN_FILE:-}
    AWS_EC2_METADATA_SERVICE_ENDPOINT: ${AWS_EC2_METADATA_SERVICE_ENDPOINT:-}

x-after-migration: &after-migration
  migrate:
    condition: service_completed_successfully
  redis:
    condition: service_healthy
  minio:
    condition: service_healthy

x-probe: &probe
  interval: 5s
  timeout: 5s
  retries: 12

services:
  migrate:
    <<: *fitserve
    command: [migrate]
    depends_on:
      postgres:
        condition: service_healthy

  api:
    <<: *fitserve
    command: [api]
    restart: unless-stopped
    depends_on: *after-migration
    ports:
      - '${API_PORT:-3000}:3000'
    healthcheck:
      <<: *probe
      test: [CMD, node, -e, "fetch('http://127.0.0.1:3000/health/ready').then((r) => process.exit(r.ok ? 0 : 1))"]

  # A worker has no port and keeps no state: docker compose up -d --scale worker=4
  worker:
    <<: *fitserve
    command: [worker]
    restart: unless-stopped
    depends_on: *after-migration

  postgres:
    image: postgres:18
    restart: unless-stopped
    environment:
      POSTGRES_USER: fitserve
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes:
      - postgres:/var/lib/postgresql
    healthcheck:
      <<: *probe
      # Over TCP, since the server that runs during the first start listens on its socket only.
      test: [CMD, pg_isready, -h, 127.0.0.1, -U, fitserve]

  redis:
    image: redis:7
    restart: unless-stopped
    # BullMQ breaks when Redis evicts its keys.
    command:
      [
        redis-server,
        --appendonly,
        'yes',
        --maxmemory-policy,
        noeviction,
        --requirepass,
        '${REDIS_PASSWORD:?set it in .env}',
      ]
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?set it in .env}
    volumes:
      - redis:/data
    healthcheck:
      <<: *probe
      test: [CMD-SHELL, redis-cli ping | grep -q PONG]

  minio:
    image: ${MINIO_IMAGE:-chainguard/minio:latest}
    restart: unless-stopped
    command: [server, /data]
    environment:
      MINIO_ROOT_USER: fitserve
      MINIO_ROOT_PASSWORD: ${S3_SECRET_KEY:?set it in .env}
      MC_HOST_local: http://fitserve:${S3_SECRET_KEY:?set it in .env}@127.0.0.1:9000
    volumes:
      - minio:/data
    healthcheck:
      <<: *probe
      test: [CMD, mc, ready, local]

volumes:
  postgres:
  redis:
  minio:
