# Web, workers and PostgreSQL apart. Set GERMON_DATABASE_PASSWORD (letters and digits) first.
x-germon: &germon
  build: .
  restart: unless-stopped
  environment:
    GERMON_DATABASE_URL: postgresql://germon:${GERMON_DATABASE_PASSWORD:?Choose a password}@database/germon
    GERMON_URL_PREFIX: ${GERMON_URL_PREFIX:-}
    GERMON_PROXIES: ${GERMON_PROXIES:-0}
  depends_on:
    database:
      condition: service_healthy

services:
  web:
    <<: *germon
    command: [germon, host, --host, 0.0.0.0, --no-worker]
    ports:
      - ${GERMON_LISTEN:-127.0.0.1:8050}:8050

  worker:
    <<: *germon
    command: [germon, worker]
    healthcheck:
      disable: true  # the image's check asks the web server
    deploy:
      replicas: 2

  database:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: germon
      POSTGRES_PASSWORD: ${GERMON_DATABASE_PASSWORD:?Choose a password}
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, germon]
      interval: 3s
      retries: 20
    volumes:
      - database:/var/lib/postgresql/data

volumes:
  database:
