// A sample service under test. It knows nothing of Coldframe: its port and its dependency come from the environment.
import { createServer } from 'node:http';

const { PORT, PEOPLE_URL } = process.env;

async function answer(path) {
  if (path === '/health') return [200, {}];
  const id = /^\/greetings\/(\w+)$/.exec(path)?.[1];
  if (!id) return [404, { error: 'not found' }];
  const person = await fetch(`${PEOPLE_URL}/people/${id}`);
  if (!person.ok) throw new Error(`people answered ${person.status}`);
  return [200, { message: `Hello, ${(await person.json()).name}!` }];
}

createServer(async (request, response) => {
  const [status, body] = await answer(request.url).catch((error) => {
    console.error(error.message);
    return [502, { error: 'try again later' }];
  });
  response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(body));
}).listen(Number(PORT), '127.0.0.1');
