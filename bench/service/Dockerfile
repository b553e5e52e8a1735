FROM coldframe.test/node-packages
COPY server.js /orders/server.mjs
COPY pricing.proto /orders/
CMD ["node", "/orders/server.mjs"]
