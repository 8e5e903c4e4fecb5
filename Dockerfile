# docker build --build-arg VERSION=1.0.0 -t dawgma .
FROM golang:1.26 AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
ARG VERSION=devel
RUN CGO_ENABLED=0 go build -trimpath -o /dawgma \
    -ldflags "-s -w -X github.com/dawgma/dawgma/internal/cli.version=${VERSION}" .

# Workflow engines run their own scripts in the image, so it has bash and no
# entry point. Nextflow also needs ps.
FROM debian:trixie-slim
RUN apt-get update && apt-get install -y --no-install-recommends procps && rm -rf /var/lib/apt/lists/*
COPY --from=build /dawgma /usr/local/bin/dawgma
COPY LICENSE /usr/share/doc/dawgma/
CMD ["dawgma", "--help"]
