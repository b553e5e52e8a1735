import { randomUUID } from 'node:crypto';
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';

const { DATABASE_URL, DRIVER, POOL = '2', PORT } = process.env;

async function connect() {
  const { default: driver } = await import(DRIVER);
  if (DRIVER === 'postgres') {
    const sql = driver(DATABASE_URL, { max: Number(POOL) });
    return (text, values) => sql.unsafe(text, values, { prepare: true });
  }
  const pool = new driver.Pool({ connectionString: DATABASE_URL, max: Number(POOL) });
  return async (text, values) => (await pool.query(text, values)).rows;
}

const query = await connect();
await query('insert into starts (instance) values ($1)', [randomUUID()]);

async function answer(request) {
  if (request.method === 'GET') return (await query('select * from notes where id = $1', [request.url.slice(1)]))[0];
  const { text } = await json(request);
  const values = [randomUUID(), text, new Date(), '3f2c8a1e-7b4d-4c6a-9e15-0d8b7a6c5e41'];
  const [note] = await query('insert into notes values ($1, $2, $3, $4) returning *', values);
  // Not awaited, as work in the background.
  void query('insert into audit values ($1)', [note.id]).catch(console.error);
  return { ...note, isOwn: note.id === values[0] && note.at.getTime() === values[2].getTime() };
}

createServer((request, response) => {
  response.setHeader('content-type', 'application/json');
  answer(request).then(
    (body) => response.writeHead(body ? 200 : 404).end(JSON.stringify(body ?? {})),
    ({ message }) => response.writeHead(500).end(JSON.stringify({ message })),
  );
}).listen(PORT, '127.0.0.1');
