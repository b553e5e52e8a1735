import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';

/** A deployed service on loopback, which notes all that it gets. `answer` returns [status, body], or nothing to hang. */
export async function standIn(answer = () => [200, {}]) {
  const seen = [];
  let connections = 0;
  const server = createServer(async (request, response) => {
    const call = { method: request.method, url: request.url, headers: request.headers, body: await text(request) };
    seen.push(call);
    const [status, body, headers] = (await answer(call)) ?? [];
    if (status)
      response.writeHead(status, { 'content-type': 'application/json', ...headers }).end(JSON.stringify(body));
  }).on('connection', () => connections++);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address();
  const close = () => server.close().closeAllConnections();
  return { port, url: `http://127.0.0.1:${port}`, seen, connections: () => connections, close };
}
