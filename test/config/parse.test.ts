import { expect, it } from 'vitest';
import { z } from 'zod';
import { command, duration, environment, flag, oneOrMany, port, text } from '../../src/config/fields.ts';
import { spellReferences } from '../../src/config/references.ts';
import { load, refusal, short } from './project.ts';

const check = z.union([
  z.strictObject({ tcp: port }),
  z.strictObject({ http: z.union([z.string(), z.strictObject({ path: z.string(), body: z.unknown().optional() })]) }),
]);
const schema = z
  .strictObject({
    command,
    environment,
    port,
    ports: z.union([z.array(text), z.record(z.string(), z.union([z.literal('auto'), port]))]),
    stateful: flag,
    grace: duration,
    share: z.number().max(1),
    password: z.string(),
    data: z.json(),
    pull_policy: z.enum(['always', 'missing', 'never']),
    ready: oneOrMany(check),
    store: z.discriminatedUnion('type', [
      z.strictObject({ type: z.literal('disk'), path: z.string() }),
      z.strictObject({ type: z.literal('memory'), size: port }),
    ]),
    limits: z.record(z.string().regex(/^[a-z]+$/), z.strictObject({ most: port.default(1) }).transform(String)),
  })
  .partial();

const declared = (lines) => load(`services:\n  api:\n    ${lines.replaceAll('\n', '\n    ')}`).declarations[0];
const parse = (lines) => declared(lines).parse(schema);

it('keeps the spelling of what ends up as text', () => {
  expect(
    parse(
      'environment: { V: 1.10, ID: 9007199254740993, ZIP: 007, B: True, H: 0x1F, N: no }\nports: [22:22]\npassword: 1234\ncommand: [sleep, 1.0]',
    ),
  ).toEqual({
    environment: { V: '1.10', ID: '9007199254740993', ZIP: '007', B: 'True', H: '0x1F', N: 'no' },
    ports: ['22:22'],
    password: '1234',
    command: ['sleep', '1.0'],
  });
});

it('keeps the value of what does not', () => {
  expect(
    parse(
      'share: 0.50\nstateful: True\ndata: { a: [1.10] }\nready: { http: { path: /, body: [1.10] } }\nport: ${P:-80}',
    ),
  ).toEqual({
    share: 0.5,
    stateful: true,
    data: { a: [1.1] },
    ready: [{ http: { path: '/', body: [1.1] } }],
    port: 80,
  });
});

it.each([
  ['comand: a', 'comand is not a known key. Did you mean "command"?'],
  ['restart: always', "restart is Compose's, and here the lane decides it. Remove it."],
  ['pull_policy: allways', 'pull_policy cannot be "allways". Did you mean "always"?'],
  [
    'pull_policy: if-not-there-yet',
    'pull_policy cannot be "if-not-there-yet". It must be "always", "missing" or "never".',
  ],
  ['port: 70000', 'port must be at most 65535.'],
  ['port: http', 'port must be a whole number.'],
  ['port: 1.5', 'port must be a whole number, not 1.5.'],
  ['ports: 80', 'ports must be a list or a map, not 80.'],
  ['ports: { http: atuo }', 'ports.http cannot be "atuo". Did you mean "auto"?'],
  ['ports: { http: 0 }', 'ports.http must be at least 1.'],
  ['stateful: yes', 'stateful must be true or false.'],
  ['password:', 'password must be text, not empty.'],
  ['environment: { A: [b] }', 'environment.A must be text, not a list.'],
  ['command: []', 'command must not be empty.'],
  ['command: { a: b }', 'command must be a list or text, not a map.'],
  ['ready: { htttp: / }', 'ready.htttp is not a known key. Did you mean "http"?'],
  ['ready: [{ tcp: 1 }, { http: { pth: / } }]', 'ready[1].http.pth is not a known key. Did you mean "path"?'],
  ['ready: { http: {} }', 'ready.http.path is missing. It must be text.'],
  ['ready: { tcp: 1, http: / }', 'ready.http cannot be used with the keys beside it.'],
  ['store: { type: dsik }', 'store.type cannot be "dsik". Did you mean "disk"?'],
  ['store: {}', 'store.type is missing. It must be "disk" or "memory".'],
  ['store: { type: disk, path: a, size: 1 }', 'store.size is not a known key. Known: "type", "path".'],
  ['limits: { a: { mots: 1 } }', 'limits.a.mots is not a known key. Did you mean "most"?'],
  ['limits: { A: {} }', 'limits.A is a name that must match /^[a-z]+$/.'],
])('explains %j', (line, message) => {
  expect(refusal(() => parse(line))).toBe(`coldframe.yml:3: services.api.${message}`);
});

it('lists every problem, each at its own line', () => {
  const places = refusal(() => parse('port: x\nready:\n  - tcp: 1\n  - tcp: x\nwhat: 1')).match(/^\S+/gm);
  expect(places).toEqual(['coldframe.yml:3:', 'coldframe.yml:6:', 'coldframe.yml:7:']);
});

it('shows a reference as it was written', () => {
  const api = declared('command: ${api.url}');
  const expected = 'coldframe.yml:3: services.api.command cannot be "${api.url}".';
  expect(refusal(() => api.parse(z.object({ command: z.enum(['a']) })))).toContain(expected);
  expect(short(api.error(['command'], `cannot be "${api.raw.command}"`).message)).toBe(expected);
});

it.each([
  [' node  server.js ', ['node', 'server.js']],
  [`a "b c" 'd "e"' f\\ g "" h"i"'j'`, ['a', 'b c', 'd "e"', 'f g', '', 'hij']],
  [`a "\\"" '\\n' \\; "x && y" B=c`, ['a', '"', '\\n', ';', 'x && y', 'B=c']],
  ['a \\\n  b\nc\\\nd', ['a', 'b', 'cd']],
])('splits the command %j', (line, words) => {
  expect(command.parse(line)).toEqual(words);
});

it('keeps a reference whole when it splits a command', () => {
  expect(parse('command: a --port=${api.port}').command.map(spellReferences)).toEqual(['a', '--port=${api.port}']);
});

it.each(['a && b', 'a|b', 'a > b', 'a; b', 'a &', 'A=1 b', 'a $(b)'])('refuses the shell syntax in %j', (line) => {
  expect(refusal(() => parse(`command: ${line}`))).toMatch(/^coldframe.yml:3: services.api.command .*\[sh, -c, "…"\]/);
});

it.each([
  ['a "b', 'never closed'],
  ["a 'b", 'never closed'],
  ['a \\', 'escapes nothing'],
  ['" "', 'must not be empty'],
])('refuses the command %j', (line, message) => {
  expect(refusal(() => parse(`command: ${line}`))).toContain(message);
});
