import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { Ajv } from 'ajv';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { builtInKinds } from '../../src/lane/create-member.ts';
import { ROOT } from '../support/project.ts';

const validate = new Ajv({ strict: false }).compile(createRequire(import.meta.url)('coldframe/schema.json'));
const errorsIn = (yaml) => (validate(parse(yaml, { merge: true })) ? [] : validate.errors);

test.each(['templates/sample/environments/coldframe.yml', 'environments/coldframe.yml'])(
  'the schema accepts %s',
  (path) => {
    expect(errorsIn(readFileSync(join(ROOT, path), 'utf8'))).toEqual([]);
  },
);

test.each([
  'env_files: [{ one_of: [{ path: ci.env, when: CI }, default.env] }, more.env]',
  'timeouts: { wait: 10s }',
  'x-base: &base { stateful: true }\nservices: { a: { <<: *base, command: run it, x-note: 1 } }',
  'services: { a: { command: [sleep, 5], stateful: "${S}", port: "${P:-80}", reset: { http: "${R}" } } }',
  'services: { a: { command: x, ports: [8080, "80:80"], environment: { A: 1, B: null }, ready: [{ log: up }] } }',
  'mocks: { a: { type: ./own.ts, anything: 1 } }\nresources: { b: { type: mine } }\nqueues:',
])('the schema accepts %j', (yaml) => {
  expect(errorsIn(yaml)).toEqual([]);
});

test.each([
  'servises: {}',
  'services: { a: { comand: x } }',
  'services: { a: { command: x, stateful: maybe } }',
  'services: { "a b": { command: x } }',
  'timeouts: { wiat: 1s }',
  'mocks: { a: { type: htpp } }',
  'mocks: { a: {} }',
])('the schema refuses %j', (yaml) => {
  expect(errorsIn(yaml)).not.toEqual([]);
});

test('every built-in kind has its own keys in the schema', () => {
  const kinds = Object.entries(builtInKinds).flatMap(([section, table]) =>
    Object.keys(table).map((type) => [section, type]),
  );
  expect(kinds).toContainEqual(['mocks', 'http']);
  for (const [section, type] of kinds) {
    const errors = errorsIn(`${section}: { a: { type: ${type}, misspelt: 1 } }`);
    expect(errors[0]?.schemaPath, type).toMatch(/then\/(additionalProperties|required)$/);
  }
});
