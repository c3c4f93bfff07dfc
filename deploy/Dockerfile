# docker build -f deploy/Dockerfile -t goteoapi .
# docker run -p 5000:5000 goteoapi serve --demo
FROM rust:1.95-bookworm AS build
WORKDIR /source
COPY . .
RUN cargo build --release --locked

FROM debian:bookworm-slim
RUN apt-get update && apt-get install -y --no-install-recommends ca-certificates && rm -rf /var/lib/apt/lists/* \
    && useradd --uid 10001 --create-home --home-dir /var/lib/goteoapi goteoapi
COPY --from=build /source/target/release/goteoapi /usr/local/bin/
USER 10001
# The default state_uri is a file here.
WORKDIR /var/lib/goteoapi
VOLUME /var/lib/goteoapi
ENV GOTEOAPI_BIND=0.0.0.0:5000
EXPOSE 5000
ENTRYPOINT ["goteoapi"]
CMD ["serve"]
