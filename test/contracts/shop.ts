/** A project whose service passes the body of POST /orders on to the mock "bank", and answers what it is told to. */
export const shop = {
  'environments/coldframe.yml': `
    mocks:
      bank: { type: http, handlers: bank.js, openapi: bank.yml }
    services:
      shop:
        command: [node, shop.js]
        ports: { http: auto }
        openapi: shop.yml
        environment: { PORT: "\${shop.port}", BANK: "\${bank.url}" }`,
  'environments/shop.js': `
    import { createServer } from 'node:http';
    import { text } from 'node:stream/consumers';
    createServer(async (request, response) => {
      const { pathname, searchParams } = new URL(request.url, 'http://shop');
      const headers = { 'content-type': 'application/json', authorization: 'Bearer bank-s3cret-9' };
      if (pathname === '/orders') {
        await fetch(process.env.BANK + '/v1/charges?mode=live', { method: 'POST', headers, body: await text(request) }).catch(() => {});
      }
      response.writeHead(Number(searchParams.get('status') ?? 200), { 'content-type': 'application/json' });
      response.end(searchParams.get('body') ?? '{"id":1}');
    }).listen(process.env.PORT, '127.0.0.1');`,
  'environments/bank.js': `
    import { HttpResponse, http } from 'msw';
    export const handlers = [
      http.post('/v1/charges', async ({ request }) =>
        HttpResponse.json({ id: (await request.json()).amount === 13 ? 13 : 'ch_1' }, { status: 201 })),
    ];`,
  'environments/bank.yml': `
    openapi: 3.1.0
    servers: [{ url: 'https://bank.example/v1' }]
    paths:
      /charges:
        post:
          parameters: [{ name: mode, in: query }]
          requestBody:
            content: { application/json: { schema: { properties: { amount: { type: integer } } } } }
          responses:
            201: { content: { application/json: { schema: { properties: { id: { type: string } } } } } }
            402: { description: declined }
            429: { headers: { Retry-After: { required: true, schema: { type: integer } } } }
      /charges/{id}:
        delete: { responses: { 204: { description: gone } } }`,
  'environments/shop.yml': `
    openapi: 3.0.3
    paths:
      /orders:
        post: { responses: { 200: { content: { application/json: {} } } } }
      /orders/{id}:
        get:
          responses:
            200: { content: { application/json: { schema: { required: [id] } } } }
            4XX: { content: { application/json: {} } }
        delete: { responses: { 204: { description: gone } } }`,
};

export const order = (json) => `When I send a POST request to "/orders" with:\n"""\n${json}\n"""`;

/** From `{ name: steps }`. Words of the name that begin with "@" are its tags. */
export function feature(scenarios) {
  const write = ([name, steps]) =>
    `${name.match(/@\S+/g)?.join(' ') ?? ''}\nScenario: ${name}\n${[steps].flat().join('\n')}`;
  return `Feature: Shop\n${Object.entries(scenarios).map(write).join('\n')}`;
}
