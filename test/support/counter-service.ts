/** A service with state in memory: each request to / answers with its pid, its count of visits and its environment. */
export const COUNTER = `
  import { createServer } from 'node:http';
  let visits = 0;
  process.on('SIGTERM', () => process.exit(0));
  createServer((request, response) => {
    if (request.url === '/crash') process.exit(9);
    if (request.url === '/reset') visits = 0;
    if (request.url === '/') visits++;
    if (request.url === '/broken') response.statusCode = 500;
    response.end(JSON.stringify({ pid: process.pid, visits, env: process.env, cwd: process.cwd() }));
  }).listen(process.env.PORT, '127.0.0.1');`;

/** The keys that run counter.js as the named service, for a flow mapping. */
export const counterKeys = (name, environment = '') =>
  `command: [node, counter.js], ports: { http: auto }, environment: { PORT: "\${${name}.port}", ${environment} }`;

export async function visit(lane, name, path = '/') {
  const response = await fetch(lane.addressOf(name).url + path, { headers: { connection: 'close' } });
  return response.json();
}
