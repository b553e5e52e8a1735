import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { Refusal } from './refusal.js';
import { routes } from './routes.js';

/** @param {import('node:http').IncomingMessage} request @returns {Promise<import('./routes.js').Reply>} */
async function answer(request) {
  const url = new URL(request.url ?? '/', 'http://rides');
  const id = url.pathname.match(/^\/rides\/([^/]+)/)?.[1] ?? '';
  const route = routes[`${request.method} ${url.pathname.replace(/^\/rides\/[^/]+/, '/rides/:id')}`];
  if (!route) throw new Refusal(404, 'no such route');
  const body = readJson(await text(request));
  return route({ id, query: url.searchParams, body, authorization: request.headers.authorization });
}

/** @param {string} body @returns {Record<string, unknown>} */
function readJson(body) {
  try {
    return JSON.parse(body || '{}') ?? {};
  } catch {
    throw new Refusal(400, 'the body is not JSON');
  }
}

/** @param {unknown} error @returns {import('./routes.js').Reply} */
function failure(error) {
  if (error instanceof Refusal) return { status: error.status, body: { error: error.message } };
  console.error(error);
  return { status: 500, body: { error: 'something went wrong' } };
}

export const httpServer = createServer(async (request, response) => {
  const { status, body, headers } = await answer(request).catch(failure);
  response.writeHead(status, { ...(body === undefined ? {} : { 'content-type': 'application/json' }), ...headers });
  response.end(JSON.stringify(body));
});
