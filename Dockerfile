# docker build --build-arg VERSION=1.0.0 --build-arg COMMIT="$(git rev-parse HEAD)" -t dawgma .
FROM golang:1.26 AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
ARG VERSION=devel
# Go records the commit itself only if the context holds the repository.
ARG COMMIT=
RUN CGO_ENABLED=0 go build -trimpath -o /dawgma \
    -ldflags "-s -w -X github.com/dawgma/dawgma/internal/cli.version=${VERSION} -X github.com/dawgma/dawgma/internal/cli.commit=${COMMIT}" .
RUN .ci/licences /licences

# Workflow engines run their own scripts in the image, so it has bash and no
# entry point. Nextflow also needs ps.
FROM debian:trixie-slim
RUN apt-get update && apt-get install -y --no-install-recommends procps && rm -rf /var/lib/apt/lists/*
COPY --from=build /dawgma /usr/local/bin/dawgma
COPY LICENSE /usr/share/doc/dawgma/
COPY --from=build /licences /usr/share/doc/dawgma/licences
CMD ["dawgma", "--help"]
