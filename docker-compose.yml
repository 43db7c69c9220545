# docker compose up --build --scale worker=4
name: harvest-scheduler

x-harvest: &harvest
  build: .
  init: true
  restart: unless-stopped
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

x-database: &database
  HARVEST_DATABASE_URL: postgresql://harvest:${POSTGRES_PASSWORD:-harvest}@postgres:5432/harvest

services:
  postgres:
    image: postgres:17-bookworm
    restart: unless-stopped
    environment:
      POSTGRES_USER: harvest
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:-harvest}
      POSTGRES_DB: harvest
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      # Over TCP, since the server that sets up a new volume already answers on the socket.
      test: [CMD, pg_isready, --host=127.0.0.1, --username=harvest]
      interval: 2s
      retries: 30

  api:
    <<: *harvest
    command: [harvest, serve, --host, 0.0.0.0, --port, "8000", --workers, "0"]
    environment:
      <<: *database
      # An open service binds only to loopback, which a published port does not reach.
      HARVEST_AUTH: "off"
    ports:
      # Whoever reaches this port can read and delete every schedule.
      - 127.0.0.1:8000:8000
    depends_on:
      postgres:
        condition: service_healthy

  worker:
    <<: *harvest
    command: [harvest, worker]
    environment:
      <<: *database
      HARVEST_SOLVER_THREADS: "${HARVEST_SOLVER_THREADS:-}"
    deploy:
      replicas: 2
    healthcheck:
      # A worker serves no HTTP. The API's /readyz says whether one is warm.
      disable: true
    depends_on:
      # A healthy API has migrated the database.
      api:
        condition: service_healthy

volumes:
  postgres:
