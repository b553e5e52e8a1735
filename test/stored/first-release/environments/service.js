import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';
import pg from 'pg';

const pool = new pg.Pool({ connectionString: process.env.DATABASE_URL });
await pool.query('select count(*) from notes');
createServer(async (request, response) => {
  const { rows } = await pool.query('insert into notes (text) values ($1) returning id', [(await json(request)).text]);
  response.writeHead(201, { 'content-type': 'application/json' }).end(JSON.stringify(rows[0]));
}).listen(process.env.PORT, '127.0.0.1');
