# COLDFRAME_ENV=docker npm run acceptance
# The service and PostgreSQL run as containers. The mocks and the broker stay where they are.
databases:
  db:
    image: ${POSTGRES_IMAGE:-postgres:17-alpine}

services:
  rides:
    build:
      context: ../examples/rides
      args:
        BASE_IMAGE: ${RIDES_BASE_IMAGE:-node:22-slim}
    command: null # the image has its own
    working_dir: null
    ports: { http: 8080, grpc: 9090 } # inside the container; outside, they are automatic
