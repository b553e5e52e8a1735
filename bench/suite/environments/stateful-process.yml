services:
  orders:
    command: [node, ../../service/server.js]
    ports: { http: auto }
    environment: { PORT: "${orders.ports.http}" }
    ready: { http: /health }
    stateful: true
