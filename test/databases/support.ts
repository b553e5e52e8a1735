import { Lane } from 'coldframe';
import pg from 'pg';
import { afterAll, beforeAll, onTestFinished } from 'vitest';
import { Project } from '../support/project.ts';

export const QUICK = 'timeouts: { wait: 1s, quiet: 10ms }';

/** A lane for a whole suite. `files` lie beside the configuration. */
export function sharedLane(config, files = {}) {
  const shared = { notices: [] };
  beforeAll(async () => {
    const beside = Object.entries(files).map(([name, content]) => [`environments/${name}`, content]);
    shared.project = new Project({ 'environments/coldframe.yml': config, ...Object.fromEntries(beside) });
    shared.lane = await Lane.start(shared.project.laneOptions({ onNotice: (text) => shared.notices.push(text) }));
    shared.url = shared.lane.addressOf('db').url;
  });
  afterAll(async () => {
    await shared.lane?.stop();
    shared.project.remove();
  });
  return shared;
}

/** A session like a service's, closed when the test ends. */
export async function connect(url) {
  const client = new pg.Client(url);
  client.on('error', () => {});
  await client.connect();
  onTestFinished(() => client.end());
  return client;
}

/** The rows of one query, over a connection of its own. */
export async function ask(url, sql) {
  const client = new pg.Client(url);
  await client.connect();
  try {
    return [await client.query(sql)].flat().at(-1).rows;
  } finally {
    await client.end();
  }
}
