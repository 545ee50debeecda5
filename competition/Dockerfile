# The entry for the termination competition. From the top of the repository:
#   docker build -f competition/Dockerfile -t neverhalt .
FROM rust:1-bookworm AS build
WORKDIR /source
COPY Cargo.toml Cargo.lock README.md build.rs ./
COPY .cargo .cargo
COPY scripts/unity-cxx scripts/
COPY src src
RUN cargo build --release --locked

FROM debian:bookworm-slim
COPY --from=build /source/target/release/neverhalt /usr/local/bin/
COPY competition/solver /usr/local/bin/
CMD ["solver", "--name"]
