# npx coldframe gate --service rides --env staging
# Nothing is started or reset here. "coldframe up --write-env" gives these variables for a stand-in.
remote: true

headers:
  x-test-traffic: coldframe

gate:
  webhook: ${GATE_WEBHOOK_URL:-}

services:
  rides:
    url: ${RIDES_URL:?the address of rides in staging}
    grpc_url: ${RIDES_GRPC_URL:-grpc://${RIDES_HOST}:${RIDES_PORTS_GRPC}}
    owner: rides-team
    gate:
      version: { http: /health, at: $.version }
