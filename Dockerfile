FROM python:3.12-slim-bookworm AS base
# Numba keeps compiled code for one CPU model. Code for a generic one loads on any host.
ENV PATH="/opt/harvest/venv/bin:$PATH" \
    NUMBA_CACHE_DIR=/opt/harvest/kernels \
    NUMBA_CPU_NAME=generic \
    PYTHONUNBUFFERED=1


FROM base AS build
WORKDIR /opt/harvest/source
COPY . .
RUN python -m venv /opt/harvest/venv \
    && /opt/harvest/venv/bin/pip install --no-cache-dir --constraint constraints.txt .

# Away from the source, so that it is the installed solver that is compiled. The cache holds for this path.
WORKDIR /opt/harvest
RUN python -c 'import solver; solver.warm_up()'


FROM base
RUN useradd --uid 10001 --user-group --create-home --home-dir /data harvest
COPY --from=build /opt/harvest/venv /opt/harvest/venv
# Numba reads no cache that it cannot write to.
COPY --from=build --chown=10001:10001 /opt/harvest/kernels /opt/harvest/kernels
# A published port does not reach loopback, where alone the service may be open.
ENV HARVEST_AUTH=required
USER 10001:10001
WORKDIR /data
VOLUME /data
EXPOSE 8000
HEALTHCHECK --interval=10s --timeout=5s --start-period=60s \
    CMD ["python", "-c", "import httpx; httpx.get('http://127.0.0.1:8000/healthz', trust_env=False).raise_for_status()"]
CMD ["harvest", "serve", "--host", "0.0.0.0", "--port", "8000"]
