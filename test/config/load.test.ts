import { dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { loadConfig } from '../../src/config/load.ts';
import { referencesIn, spellReferences } from '../../src/config/references.ts';
import { load, refusal, short, write } from './project.ts';

const raw = (yaml, options) => load(yaml, options).declarations[0].raw;

describe('finding the files', () => {
  it('says how to get a configuration', () => {
    expect(refusal(() => loadConfig({ env: {}, cwd: write({}) }))).toMatch(/npx coldframe init.*COLDFRAME_CONFIG/);
  });

  it('obeys COLDFRAME_CONFIG and COLDFRAME_ENV, and options over them', () => {
    const cwd = write({ 'a.yml': 'mocks: { a: }', 'b.yml': 'mocks: { b: }', 'c.yaml': 'mocks: { c: {} }' });
    const env = { COLDFRAME_CONFIG: 'a.yml', COLDFRAME_ENV: 'c' };
    expect(loadConfig({ env, cwd })).toMatchObject({
      file: join(cwd, 'a.yml'),
      directory: cwd,
      environment: 'c',
      declarations: [{ name: 'a' }, { name: 'c' }],
    });
    expect(loadConfig({ env, cwd, config: 'b.yml', environment: '' }).declarations).toMatchObject([{ name: 'b' }]);
  });

  it('names the nearest overlay', () => {
    expect(refusal(() => load('', { environment: 'dokcer', files: { 'docker.yml': '' } }))).toMatch(
      /no overlay dokcer.yml.*Did you mean "docker"/,
    );
  });

  it('reads UTF-16 with Windows line ends', () => {
    expect(raw(Buffer.from('\uFEFFmocks:\r\n  m:\r\n    a: é\r\n', 'utf16le'))).toEqual({ a: 'é' });
  });
});

describe('YAML', () => {
  it('lists entries in the order written', () => {
    const { declarations } = load('services: { z: , 2: }\nqueues:\nresources: { a: }');
    expect(declarations.map(({ section, name }) => `${section}.${name}`)).toEqual([
      'services.z',
      'services.2',
      'resources.a',
    ]);
  });

  it('merges anchors, and ignores x- keys at the top and in an entry', () => {
    const [api] = load(`x-a: &a { one: a, two: a }
x-b: &b { two: b, three: b }
x-unused: $UNSET
services:
  api:
    one: own
    <<: [*a, *b]
    x-note: $UNSET
    headers: { x-id: 1 }`).declarations;
    expect(api.raw).toEqual({ one: 'own', two: 'a', three: 'b', headers: { 'x-id': 1 } });
    expect(short(api.place('three'))).toBe('coldframe.yml:2');
  });

  it('lays an overlay over the base, each key keeping its place', () => {
    const base =
      'services:\n  api:\n    command: $UNSET\n    ports: [1, 2]\n    environment: { A: a, B: b, P: }\n  old: {}';
    const overlay = 'services:\n  old: null\n  api:\n    command:\n    ports: [3]\n    environment: { B: c }';
    const { declarations } = load(base, { environment: 'docker', files: { 'docker.yml': overlay } });
    expect(declarations.map((entry) => entry.raw)).toEqual([{ ports: [3], environment: { A: 'a', B: 'c', P: null } }]);
    const keys = [
      ['environment', 'A'],
      ['environment', 'B'],
      ['ports', 0],
      ['absent', 'key'],
    ];
    expect(keys.map((key) => short(declarations[0].place(...key)))).toEqual([
      'coldframe.yml:5',
      'docker.yml:6',
      'docker.yml:5',
      'coldframe.yml:2',
    ]);
  });

  it.each([
    ['mocks:\n  a: {}\n  a: {}', 'coldframe.yml:3: the key "a" is already at coldframe.yml:2'],
    ['mocks:\n\ta: {}', 'coldframe.yml:2: this is not valid YAML. Tabs'],
    ['mocks:\n  a: { port: ${PORT} }', 'coldframe.yml:2: this is not valid YAML. Inside [ ] or { }, put'],
    ['mocks:\n  a:\n    command: [a, --b=${B}]', 'coldframe.yml:3: this is not valid YAML. Inside [ ] or { }, put'],
    ['mocks:\n---\nqueues:', 'coldframe.yml:2: this is not valid YAML. A second document'],
    ['mocks: !reset {}', 'Unresolved tag: !reset'],
    ['timeouts:\n  wait:\u00A02s', 'A no-break space'],
    ['mocks:\n\u00A0\u00A0a: {}', 'coldframe.yml:2: A no-break space'],
    ['```yaml\nmocks:\n```', 'Remove the Markdown fence'],
    ['- a', 'coldframe.yml:1: the configuration must be a map'],
    [
      'x-a: &base {}\nmocks: *bsae',
      'coldframe.yml:2: no anchor "bsae" comes before *bsae in this file. Did you mean "base"?',
    ],
    ['x-a: &a [*a]', '*a is inside the value that it stands for'],
    ['mocks: { <<: 1 }', '"<<" takes a map'],
    ['mocks: { a: { b: "\\0" } }', 'cannot hold a NUL'],
    ['mocks: [a]', 'coldframe.yml:1: mocks must be a map, not a list.'],
    ['mocks: { a: http }', 'mocks.a must be a map, not text.'],
    ['mocks: { a.b: {} }', 'mocks.a.b needs a name of only letters'],
    ['mocks: { a: }\nqueues: { a: }', 'coldframe.yml:2: queues.a has the same name as mocks.a (coldframe.yml:1)'],
    ['\nservces: {}', 'coldframe.yml:2: servces is not a known key. Did you mean "services"?'],
    ['timeout: {}', 'Did you mean "timeouts"?'],
    ['env_file: a.env', 'Did you mean "env_files"?'],
    ['timeouts:\n  wait: 5', 'coldframe.yml:2: timeouts.wait must be a duration with its unit'],
  ])('refuses %j', (yaml, message) => {
    expect(refusal(() => load(yaml))).toContain(message);
  });

  it('refuses aliases that multiply, at a limit that can be changed', () => {
    const levels = (count) =>
      [
        'x-0: &a0 [1]',
        ...Array.from({ length: count }, (_, n) => `x-${n + 1}: &a${n + 1} [${Array(10).fill(`*a${n}`)}]`),
      ].join('\n');
    expect(refusal(() => load(levels(30)))).toMatch(
      /^coldframe.yml:6: .*more than 100000 values.*COLDFRAME_YAML_ALIAS_LIMIT/,
    );
    expect(load(levels(5), { env: { COLDFRAME_YAML_ALIAS_LIMIT: '1000000' } }).declarations).toEqual([]);
    expect(refusal(() => load('', { env: { COLDFRAME_YAML_ALIAS_LIMIT: 'many' } }))).toContain('whole number');
  });

  it('lets hundreds of services share an anchor', () => {
    const services = Array.from({ length: 300 }, (_, n) => `  s${n}: *a`).join('\n');
    expect(load(`x-a: &a { image: a }\nservices:\n${services}`).declarations).toHaveLength(300);
  });
});

describe('variables and references', () => {
  it('expands values, not keys, and only once', () => {
    const env = { A: '$B ${db.url}', WAIT: '2s' };
    const config = load('timeouts:\n  wait: $WAIT\nmocks:\n  m:\n    $A: $A $$A', { env });
    expect(config.declarations[0].raw).toEqual({ $A: '$B ${db.url} $A' });
    expect(config.settings.timeouts.wait).toBe(2000);
  });

  it('reports every unset variable at once', () => {
    const yaml = 'mocks:\n  m:\n    a: $TOKN\n    b:\n      - ${KEY:?ask the team}';
    expect(refusal(() => load(yaml, { env: { TOKEN: 't' } })).split('\n')).toEqual([
      'coldframe.yml:3: mocks.m.a uses the variable TOKN, which is not set. Did you mean "TOKEN"?',
      'coldframe.yml:5: mocks.m.b[0] needs the variable KEY, which is not set: ask the team.',
    ]);
  });

  it('marks references at any depth under the keys that take them', () => {
    const { ready } = raw(
      'services:\n  my-api:\n    ready:\n      - command:\n          - ${A:-${my-api.ports.http}}/x',
    );
    expect(referencesIn(ready)).toEqual([
      { resource: 'my-api', property: ['ports', 'http'], place: expect.stringMatching(/:5$/) },
    ]);
    expect(spellReferences(ready[0].command[0])).toBe('${my-api.ports.http}/x');
  });

  it.each([
    ['url: ${command.url}', 'services.command.url uses ${command.url}, but references work only under'],
    ['enviroment: { A: "${command.url}" }', 'Did you mean "environment"?'],
    ['prepare: ${comand.url}', 'nothing is named "comand". Did you mean "command"?'],
    ['command: ${A:?like ${command.url}}', 'not set: like ${command.url}.'],
    ['command: ${command.url:-x}', 'neither a variable'],
  ])('refuses %j', (line, message) => {
    expect(refusal(() => load(`services:\n  command:\n    ${line}`))).toContain(message);
  });

  it('sets YAMLDIR, whatever the environment holds', () => {
    const config = load('', { env: { YAMLDIR: '/elsewhere' } });
    expect(config.variables.YAMLDIR).toBe(config.directory);
  });

  it.each([
    [{}, '', undefined, '127.0.0.1', false],
    [{ TESTER_ADDRESS: '' }, '', 'detected', 'detected', false],
    [{}, 'TESTER_ADDRESS=', 'detected', 'detected', false],
    [{}, 'TESTER_ADDRESS=file', 'detected', 'file', true],
    [{ TESTER_ADDRESS: 'real' }, 'TESTER_ADDRESS=file', 'detected', 'real', true],
  ])('chooses TESTER_ADDRESS from %j, %j and %j', (env, file, testerAddress, address, isSet) => {
    const files = { 'a.env': file, 'b.env': 'SEEN=$TESTER_ADDRESS' };
    expect(load('env_files: [a.env, b.env]', { env, testerAddress, files })).toMatchObject({
      variables: { TESTER_ADDRESS: address, SEEN: address },
      testerAddressIsSet: isSet,
    });
  });
});

describe('env_files', () => {
  it('lets later files see and override earlier ones, under the real environment', () => {
    const files = { 'a.env': 'A=1\nREAL=$NOT_NEEDED', 'b.env': 'OLD=$A\nA=2\nNEW=$A\nSEEN=$REAL' };
    const { variables } = load('env_files: [a.env, b.env]', { files, env: { REAL: 'real' } });
    expect(variables).toMatchObject({ A: '2', OLD: '1', NEW: '2', REAL: 'real', SEEN: 'real' });
  });

  it.each([
    [{ CI: 'ci' }, 'ci'],
    [{ CI: '' }, 'default'],
    [{}, 'default'],
  ])('takes the first of one_of that applies, given %j', (env, chosen) => {
    const yaml =
      'env_files:\n  - one_of: [{ path: $CI.env, when: CI }, { path: no.env, required: false }, default.env]';
    const files = { 'ci.env': 'FROM=ci', 'default.env': 'FROM=default' };
    expect(load(yaml, { env, files }).variables.FROM).toBe(chosen);
  });

  it('leaves process.env alone', () => {
    const before = { ...process.env };
    const cwd = dirname(write({ 'coldframe.yml': 'env_files: a.env', 'a.env': 'FROM_A_FILE=1' }));
    expect(loadConfig({ cwd }).variables.FROM_A_FILE).toBe('1');
    expect({ ...process.env }).toEqual(before);
  });

  it.each([
    ['no.env', 'Cannot read the env file (named at coldframe.yml:2) no.env: it does not exist.'],
    ['{ path: a.env, wehn: CI }', 'coldframe.yml:2: env_files[0].wehn is not a known key. Did you mean "when"?'],
    ['oneof: [a.env]', 'coldframe.yml:2: env_files[0].oneof is not a known key. Did you mean "one_of"?'],
    [
      '{ path: a.env, when: $CI }',
      'coldframe.yml:2: env_files[0].when must be the bare name of a variable, such as CI.',
    ],
  ])('refuses %j', (entry, message) => {
    expect(refusal(() => load(`env_files:\n  - ${entry}`))).toBe(message);
  });
});
