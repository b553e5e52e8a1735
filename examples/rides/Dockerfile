ARG BASE_IMAGE=node:22-slim
FROM ${BASE_IMAGE}
WORKDIR /app

# Where there is no network, the base image brings the packages in /node_modules.
COPY package.json ./
RUN [ -d /node_modules ] || npm install --omit=dev --no-audit --no-fund

COPY . .
ENV LISTEN_HOST=0.0.0.0
USER node
CMD ["node", "server.js"]
