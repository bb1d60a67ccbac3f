# Adds Caddy in front of docker-compose.yml, with automatic certificates. See docs/operations.md.
services:
  web:
    environment:
      CLEARPOINT_TLS: "true"
      # Caddy's address changes. Only these containers and this machine can reach the web server.
      FORWARDED_ALLOW_IPS: "*"

  caddy:
    image: caddy:2
    restart: unless-stopped
    cap_drop: [ALL]
    cap_add: [NET_BIND_SERVICE]
    security_opt: ["no-new-privileges:true"]
    logging:
      driver: local
    environment:
      CLEARPOINT_HOSTS: ${CLEARPOINT_HOSTS:?Set it in .env}
      CADDY_OPTIONS: ${CADDY_OPTIONS:-}
      CADDY_UPSTREAM: web:8000
    ports: ["80:80", "443:443", "443:443/udp"]
    volumes: ["./Caddyfile:/etc/caddy/Caddyfile:ro", "certificates:/data"]
    depends_on:
      web: { condition: service_started }
    healthcheck:
      test: [CMD, nc, -z, 127.0.0.1, "443"]
      interval: 15s
      timeout: 15s

volumes:
  certificates:
