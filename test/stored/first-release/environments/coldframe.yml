databases:
  db: { type: postgres, migrations: schema.sql, snapshot: "${SNAPSHOT:-replay}" }
services:
  notes:
    command: [node, service.js]
    ports: { http: auto }
    environment: { PORT: "${notes.port}", DATABASE_URL: "${db.url}" }
