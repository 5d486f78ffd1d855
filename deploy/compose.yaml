# Beside this file: config.toml, and .env with SLACK_BOT_TOKEN, SLACK_APP_TOKEN and any pager's addresses.
services:
  hinan:
    build: ..
    env_file: .env
    restart: unless-stopped
    stop_grace_period: 30s
    read_only: true
    cap_drop: [ALL]
    tmpfs: [/tmp]
    volumes:
      - data:/data
      - ./config.toml:/data/config.toml:ro
      # A pack of your own, for `rules = "pack"`:
      # - ./pack:/data/pack:ro
      # The host's trusted roots, behind a proxy that inspects TLS (this path is Debian's and Ubuntu's):
      # - /etc/ssl/certs/ca-certificates.crt:/etc/ssl/certs/ca-certificates.crt:ro
    logging:
      options: { max-size: 10m, max-file: "5" }

volumes:
  data:
