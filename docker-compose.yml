# docker compose up --build --scale worker=4
# The service is closed from its first start. Make a key for each cooperative:
# docker compose exec api harvest keys create COOPERATIVE
name: harvest-scheduler

x-harvest: &harvest
  build: .
  init: true
  restart: unless-stopped
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

x-settings: &settings
  HARVEST_DATABASE_URL: postgresql://harvest:${POSTGRES_PASSWORD:-harvest}@postgres:5432/harvest
  HARVEST_OSRM_URL: "${HARVEST_OSRM_URL:-}"
  HARVEST_WEBHOOK_HOSTS: "${HARVEST_WEBHOOK_HOSTS:-}"
  HARVEST_WEBHOOK_SECRET: "${HARVEST_WEBHOOK_SECRET:-}"
  HARVEST_RETENTION_DAYS: "${HARVEST_RETENTION_DAYS:-}"
  HARVEST_LOG_FORMAT: "${HARVEST_LOG_FORMAT:-}"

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
      <<: *settings
      HARVEST_AUTH: required
      HARVEST_TILE_URL: "${HARVEST_TILE_URL:-}"
      HARVEST_TILE_ATTRIBUTION: "${HARVEST_TILE_ATTRIBUTION:-}"
    ports:
      # Plain HTTP shows keys to the network, so other machines should come through a proxy with TLS.
      - ${API_ADDRESS:-127.0.0.1:8000}:8000
    depends_on:
      postgres:
        condition: service_healthy

  worker:
    <<: *harvest
    command: [harvest, worker]
    environment:
      <<: *settings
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

  # Optional: docs/roads.md says how to switch it on.
  osrm:
    profiles: [roads]
    image: ghcr.io/project-osrm/osrm-backend:v6.0.0
    init: true
    restart: unless-stopped
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    working_dir: /data
    command:
      - sh
      - -ec
      # The graph is built at the first start, and again when the map or the profile is another.
      - |
        if ! cmp -s /map.osm.pbf built.osm.pbf || ! cmp -s /opt/harvester.lua built.lua; then
          rm -f built.osm.pbf
          cp /map.osm.pbf map.osm.pbf
          osrm-extract --profile /opt/harvester.lua map.osm.pbf
          osrm-contract map.osrm
          cp /opt/harvester.lua built.lua
          mv map.osm.pbf built.osm.pbf
        fi
        exec osrm-routed --ip 0.0.0.0 --port 5000 map.osrm
    volumes:
      - type: bind
        source: ${OSRM_MAP:-./map.osm.pbf}
        target: /map.osm.pbf
        read_only: true
      # Beside the image's car.lua, which it builds on.
      - type: bind
        source: ${OSRM_PROFILE:-./app/planning/roads/harvester.lua}
        target: /opt/harvester.lua
        read_only: true
      - osrm:/data

volumes:
  osrm:
  postgres:
