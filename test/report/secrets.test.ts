import { expect, onTestFinished, test, vi } from 'vitest';
import { Monitor } from '../../src/cli/up/monitor.ts';
import { Lane } from '../../src/lane/lane.ts';
import { compare, formatDifferences, literal } from '../../src/match/index.ts';
import { printable } from '../../src/secrets/printable.ts';
import { Secrets } from '../../src/secrets/secrets.ts';
import { isSecretName } from '../../src/secrets/variables.ts';
import { project } from '../support/project.ts';
import { bytes, log, request, response, stored } from './events.ts';

function knowing(...values) {
  const secrets = new Secrets();
  for (const value of values) secrets.add(value);
  return secrets;
}

test('names that are secret, and names that are not', () => {
  const secret = ['DB_PASSWORD', 'PGPASSWORD', 'accessToken', 'x-api-key', 'STRIPE_KEY', 'token', 'SMTP_PASS'];
  const plain = ['TOKEN_URL', 'PWD', 'PASSENGER', 'COMPASS', 'idempotency-key', 'PUBLIC_KEY', 'key'];
  expect([...secret, ...plain].filter((name) => isSecretName(name))).toEqual(secret);
});

test.each([
  ['a p@ss "word" b', 'a *** b'],
  ['{"p":"p@ss \\"word\\""}', '{"p":"***"}'],
  ['?p=p%40ss%20%22word%22&q=p%40ss+%22word%22', '?p=***&q=***'],
  ['postgres://ana:un@known@db:5432/x redis://:other@cache', 'postgres://ana:***@db:5432/x redis://:***@cache'],
  ['Bearer abc123def456, but Bearer authentication', 'Bearer ***, but Bearer authentication'],
  ['http://host:80/a@b and abc', 'http://host:80/a@b and abc'],
])('%s is shown as %s', (text, shown) => {
  expect(knowing('p@ss "word"', 'abc').mask(text)).toBe(shown);
});

test('a diff that cuts a long secret leaves no piece of it', () => {
  const token = Array.from({ length: 100 }, (_, n) => `zq${n}w`).join('');
  const diff = formatDifferences(compare(token, literal(`${token.slice(0, 200)}!`), 'equals'));
  expect(diff).toMatch(/they part at/);
  expect(knowing(token).mask(diff.replace(/expected ".*?"/, ''))).not.toMatch(/zq\d/);
});

test('credentials in headers are masked there, and wherever else they turn up', () => {
  const { events } = stored([
    log('issued opaque-value and session-of-ana, in en'),
    request({
      headers: { authorization: 'Token opaque-value', cookie: 'sid=session-of-ana; lang=en', 'x-api-key': 'k' },
    }),
    response(200, '', {
      headers: { 'set-cookie': 'a=1; Path=/\nb=2' },
      body: bytes([0xff, ...Buffer.from('opaque-value')]),
    }),
  ]);
  expect(events[0].text).toBe('issued *** and ***, in en');
  expect(events[1].headers).toEqual({ authorization: 'Token ***', cookie: 'sid=***; lang=***', 'x-api-key': '***' });
  expect(events[2].headers['set-cookie']).toBe('a=***; Path=/\nb=***');
  expect(Buffer.from(events[2].body.base64, 'base64').toString('latin1')).toBe('\xff***');
});

test('control characters become escapes, and other text is left alone', () => {
  expect(printable('a\x1b[2J\r\b\x00\x9b\u202e\ud800\uffff')).toBe(
    'a\\x1b[2J\\x0d\\x08\\x00\\x9b\\u202e\\ud800\\uffff',
  );
  expect(printable('é 😀\t\n')).toBe('é 😀\t\n');
});

test('notices and the logs of "coldframe up" are masked', async () => {
  const shown = [];
  const onNotice = (text) => shown.push(text);
  const spy = vi.spyOn(console, 'error').mockImplementation(onNotice);
  onTestFinished(() => spy.mockRestore());
  const made = project({ 'environments/coldframe.yml': 'secrets: [PIN]' });
  // From src/, as the monitor is: the two share what they know of secrets.
  const lane = await Lane.start(made.laneOptions({ env: { PIN: '4711' }, onNotice }));
  onTestFinished(() => lane.stop());
  new Monitor(lane.journal);
  lane.journal.record(log('pin 4711\x07'));
  lane.journal.fail(new Error('wrong pin 4711'));
  await lane.reset();
  expect(shown).toEqual(['app | pin ***\\x07', expect.stringMatching(/wrong pin \*\*\*$/)]);
});
