// The service under test. Its routes each do one thing that a real service might.
import { createServer } from 'node:http';
import zlib from 'node:zlib';

const hits = new Map();
const seen = new WeakSet();
const PAGE = `<!doctype html><title>Log in</title>
  <form id="login"><input name="csrf" value="t0k3n"><button>
    Sign   in &amp; go</button></form><ul><li>one<li>two</ul><pre><b>kept</b></pre>`;

export async function handle(request, response) {
  const url = new URL(`http://app${request.url}`);
  const query = Object.fromEntries(url.searchParams);
  const hit = (hits.get(request.url) ?? 0) + 1;
  hits.set(request.url, hit);
  const isReused = seen.has(request.socket);
  seen.add(request.socket);
  const send = (status, headers, body) => response.writeHead(status, headers).end(body);
  const json = (value, status = 200) => send(status, { 'content-type': 'application/json' }, JSON.stringify(value));
  if (url.pathname === '/early') return json({ error: 'too large' }, 413);
  const body = Buffer.concat(await request.toArray());
  const { method, headers } = request;

  switch (url.pathname) {
    case '/mirror':
      return send(200, { 'content-type': query.type ?? headers['content-type'] ?? 'text/plain' }, body);
    case '/parts': {
      const form = await new Response(body, { headers }).formData();
      const show = async ([name, part]) =>
        typeof part === 'string'
          ? [name, part]
          : [name, part.name, part.type, Buffer.from(await part.arrayBuffer()).toString('hex')];
      return json(await Promise.all([...form].map(show)));
    }
    case '/status':
      return json({ state: 'done' }, Number(query.code));
    case '/later':
      return hit < 3 ? json({ state: 'pending' }, 404) : json({ state: 'done' });
    case '/page':
      return send(200, { 'content-type': 'text/html' }, PAGE);
    case '/cookie':
      return send(200, { 'set-cookie': url.searchParams.getAll('set') });
    case '/redirect':
      return send(Number(query.code ?? 302), { location: query.to ?? request.url, 'set-cookie': 'hop=1' });
    case '/packed': {
      const encoding = query.with === 'brotliCompress' ? 'br' : query.with.replace('Raw', '');
      const text = query.size ? 'x'.repeat(query.size) : '{"packed":true}';
      return send(200, { 'content-encoding': encoding }, query.broken ? text : zlib[`${query.with}Sync`](text));
    }
    case '/endless': {
      const pour = () => response.write(Buffer.alloc(65536), (error) => error || pour());
      return pour();
    }
    case '/stall':
      return response.write('begun');
    case '/silent':
      return;
    case '/cut':
      return response.writeHead(200, { 'content-length': 99 }).write('begun', () => response.destroy());
    case '/drop':
      return response.destroy();
    case '/stale':
      return isReused ? response.destroy() : json({ hit });
    case '/hits':
      return json(hits.get(query.of) ?? 0);
    case '/crash':
      return process.exit(7);
    case '/pay':
      try {
        const answer = await fetch(process.env.PAYMENTS_URL + (query.to ?? '/charges'), {
          method: 'POST',
          body,
          headers: { 'content-type': headers['content-type'] ?? 'text/plain', 'idempotency-key': 'k1' },
        });
        return send(answer.status, Object.fromEntries(answer.headers), await answer.text());
      } catch {
        return json({ error: 'unreachable' }, 502);
      }
    default:
      return json({
        method,
        url: request.url,
        headers,
        body: body.toString('latin1'),
        isReused,
        port: process.env.PORT,
      });
  }
}

if (process.argv[2] === 'listen') createServer(handle).listen(process.env.PORT, '127.0.0.1');
