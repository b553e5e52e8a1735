import { Journal } from '../../src/journal/journal.ts';
import { storeEvents } from '../../src/report/journal/store.ts';
import { learnHeaders } from '../../src/secrets/headers.ts';
import { Secrets } from '../../src/secrets/secrets.ts';

export const bytes = (content, mediaType?) => ({ bytes: Buffer.from(content), mediaType });
export const log = (text) => ({ kind: 'log', source: 'app', stream: 'stdout', text });
export const step = (text, index?) => ({ kind: 'step', text, index });
export const request = (more = {}) => ({
  kind: 'http-request',
  from: 'I',
  to: 'app',
  method: 'GET',
  url: 'http://127.0.0.1:1/',
  headers: {},
  body: bytes(''),
  ...more,
});
export const response = (status, body = '', more = {}) => ({
  kind: 'http-response',
  from: 'app',
  to: 'I',
  request: 0,
  status,
  headers: {},
  body: bytes(body),
  ...more,
});
export const times = (count, make) => Array.from({ length: count }, (_, index) => make(index)).flat();

/** The stored journal of these events. */
export function stored(events, secrets = new Secrets()) {
  const journal = new Journal();
  for (const event of events) journal.record(event);
  learnHeaders(journal.events, [], secrets);
  const resources = [{ name: 'app', section: 'services', type: 'service', protos: ['api/app.proto'] }];
  return { version: 1, reset: 0, resources, ...storeEvents(journal.events, { secrets, listed: [] }) };
}
