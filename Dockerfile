# The gateway's image. .dockerignore lists all that enters the build.
FROM python:3.11-slim-bookworm AS build
COPY . /source
RUN python -m venv /opt/axislife \
    && /opt/axislife/bin/pip install --no-cache-dir -c /source/requirements.lock /source

FROM python:3.11-slim-bookworm
COPY --from=build /opt/axislife /opt/axislife
ENV PATH=/opt/axislife/bin:$PATH PYTHONUNBUFFERED=1
RUN useradd --uid 10001 --user-group --no-create-home axislife && install -d -o axislife -g axislife /plant
USER 10001:10001
WORKDIR /plant
EXPOSE 8080
ENTRYPOINT ["axislife"]
CMD ["gateway", "plant.toml"]
