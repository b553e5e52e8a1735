databases:
  db: { image: coldframe.test/postgres }

services:
  orders: { image: coldframe.test/orders, command: null, ports: { http: 8080 } }
