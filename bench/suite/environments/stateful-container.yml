services:
  orders:
    image: coldframe.test/orders
    ports: { http: 8080 }
    environment: { PORT: 8080 }
    ready: { http: /health }
    stateful: true
