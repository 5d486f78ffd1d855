FROM python:3.12-slim AS build
WORKDIR /src
COPY pyproject.toml README.md requirements.lock ./
COPY bot bot
COPY rules rules
RUN python -m venv /opt/hinan && /opt/hinan/bin/pip install --no-cache-dir --constraint requirements.lock '.[pager]'

FROM python:3.12-slim
COPY --from=build /opt/hinan /opt/hinan
RUN useradd --uid 10001 --home-dir /data hinan && install -d -o hinan -g hinan /data
ENV PATH=/opt/hinan/bin:$PATH
# glibc otherwise gives each thread a heap, and keeps a megabyte or two of each.
ENV MALLOC_ARENA_MAX=1
USER 10001
WORKDIR /data
VOLUME /data
HEALTHCHECK --interval=30s --timeout=10s --start-period=30s \
  CMD ["python", "-c", "import http.client as h; c = h.HTTPConnection('127.0.0.1', 9464, timeout=8); c.request('GET', '/healthz'); raise SystemExit(c.getresponse().status != 200)"]
STOPSIGNAL SIGTERM
ENTRYPOINT ["hinan"]
CMD ["run", "--config", "/data/config.toml"]
