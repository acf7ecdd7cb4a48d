# The solver and its server, without the CAD add-on's dependencies.
FROM python:3.11-slim AS build
WORKDIR /src
COPY pyproject.toml README.md LICENSE ./
COPY proto proto
COPY server server
COPY cad_addon cad_addon
RUN python -m venv /opt/counterpoise
RUN /opt/counterpoise/bin/pip install --quiet --no-cache-dir .

FROM python:3.11-slim
COPY --from=build /opt/counterpoise /opt/counterpoise
ENV PATH=/opt/counterpoise/bin:$PATH
USER 10001:10001
EXPOSE 50051
HEALTHCHECK --interval=15s --timeout=10s --start-period=30s CMD ["counterpoise", "health"]
ENTRYPOINT ["counterpoise", "serve", "--listen", "0.0.0.0:50051"]
