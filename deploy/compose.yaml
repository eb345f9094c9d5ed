# Copy .env.example to .env, set ETHOS_SECRET_KEY and POSTGRES_PASSWORD, and run `docker compose up -d` here.
# The link that creates the master is in `docker compose logs ethos`.
name: ethos

services:
  ethos:
    build:
      context: ..
      dockerfile: deploy/Dockerfile
    env_file: .env
    environment:
      ETHOS_DATA_DIR: /data
      ETHOS_DATABASE_URL: postgres://ethos:${POSTGRES_PASSWORD:?set it in .env}@postgres/ethos
      ETHOS_LISTEN: 0.0.0.0:3000
      ETHOS_SECRET_KEY: ${ETHOS_SECRET_KEY:?set it in .env}
    # For a proxy on this machine. Ethos sees it at the network's gateway, which is what ETHOS_TRUSTED_PROXIES must name.
    ports: ["127.0.0.1:3000:3000"]
    volumes: ["data:/data"]
    depends_on:
      postgres:
        condition: service_healthy
    restart: unless-stopped
    read_only: true
    # ffmpeg and tesseract are given their input in a temporary file.
    tmpfs: ["/tmp:size=512m"]
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]

  postgres:
    image: postgres:17
    environment:
      POSTGRES_USER: ethos
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes: ["postgres:/var/lib/postgresql/data"]
    healthcheck:
      test: [CMD, pg_isready, -h, 127.0.0.1, -U, ethos]
      interval: 2s
      retries: 30
    restart: unless-stopped

volumes:
  data:
  postgres:
