import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { expect, onTestFinished, test } from 'vitest';
import { z } from 'zod';
import { containerKeys } from '../../src/config/container-keys.ts';
import { loadConfig } from '../../src/config/load.ts';
import { parseModel } from '../../src/runtimes/compose/model.ts';
import { engineCandidates } from '../../src/runtimes/container/engine/discovery.ts';
import { findEngine, negotiate } from '../../src/runtimes/container/engine/engine.ts';
import { needsBuildKit } from '../../src/runtimes/container/images/dockerfile.ts';
import { parseImageName } from '../../src/runtimes/container/images/image-name.ts';
import { suitsInit } from '../../src/runtimes/container/init.ts';
import { project, startLane } from '../support/project.ts';

test('DOCKER_HOST is the only candidate, with TLS when it is asked for', () => {
  expect(engineCandidates({ DOCKER_HOST: 'docker:2376', DOCKER_TLS_VERIFY: '1', DOCKER_CERT_PATH: '/certs' })).toEqual([
    { url: 'tcp://docker:2376', origin: 'DOCKER_HOST', tls: { folder: '/certs', verify: true } },
  ]);
  expect(engineCandidates({ DOCKER_HOST: 'tcp://docker:2375', DOCKER_TLS_VERIFY: '' })[0].tls).toBeUndefined();
});

test('the current context comes next, and one that does not exist is an error', () => {
  const id = createHash('sha256').update('colima').digest('hex');
  const { folder: HOME } = project({
    '.docker/config.json': '{ "currentContext": "colima" }',
    [`.docker/contexts/meta/${id}/meta.json`]: '{ "Endpoints": { "docker": { "Host": "unix:///vm.sock" } } }',
  });
  expect(engineCandidates({ HOME })).toEqual([{ url: 'unix:///vm.sock', origin: 'the Docker context "colima"' }]);
  expect(() => engineCandidates({ HOME, DOCKER_CONTEXT: 'gone' })).toThrow('The Docker context "gone" is not in');
});

test("a mistake in Docker's config.json is told without the text around it", () => {
  const { folder: HOME } = project({ '.docker/config.json': '{ "auths": secret }' });
  expect(() => engineCandidates({ HOME })).toThrow(/config\.json is not valid JSON\.$/);
});

test('a server that is no engine is not taken for one', async () => {
  const server = createServer((_, response) => response.end('{}'));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  const DOCKER_HOST = `tcp://127.0.0.1:${server.address().port}`;
  await expect(findEngine({ DOCKER_HOST })).rejects.toThrow('what answered is no Docker engine');
});

test('then the usual sockets', () => {
  const { folder: HOME } = project();
  expect(engineCandidates({ HOME, XDG_RUNTIME_DIR: '/xdg' }, 'linux').map(({ url }) => url.slice(7))).toEqual(
    expect.arrayContaining([
      '/var/run/docker.sock',
      '/xdg/docker.sock',
      '/xdg/podman/podman.sock',
      `${HOME}/.docker/run/docker.sock`,
      `${HOME}/.colima/default/docker.sock`,
    ]),
  );
});

test('with no engine, the error tells each try', async () => {
  const { folder } = project();
  const candidates = [
    { url: `unix://${folder}/none.sock`, origin: 'first' },
    { url: 'ftp://user:secret@files', origin: 'second' },
  ];
  await expect(findEngine({}, candidates)).rejects.toThrow(
    `Tried:\n  unix://${folder}/none.sock (first): no such socket\n  ftp://user@files (second): it must start with unix://`,
  );
  const env = { DOCKER_HOST: candidates[0].url };
  await expect(startLane('services: { app: { image: app } }', {}, { env })).rejects.toThrow(
    '(DOCKER_HOST): no such socket',
  );
});

test('a lane without containers does not load dockerode', async () => {
  const { stdout } = await project({
    'environments/coldframe.yml': 'services: { job: { command: [node, -v], ready: exit } }',
    'run.js': `
      import { createRequire } from 'node:module';
      import { Lane } from 'coldframe';
      await (await Lane.start()).stop();
      console.log(Object.keys(createRequire(import.meta.url).cache).filter((file) => file.includes('docker')));`,
  }).spawn(['run.js']).done;
  expect(stdout).toBe('[]\n');
});

test.each([
  ['1.41', '1.12', '1.45', '1.41'],
  ['1.51', '1.24', undefined, '1.44'],
  ['1.52', '1.44', '1.9', '1.44'],
  ['1.51', '1.24', '1.43', '1.43'],
])(
  'an engine that speaks API %s down to %s, with %s pinned, is spoken to in %s',
  (ApiVersion, MinAPIVersion, pinned, expected) => {
    expect(negotiate({ ApiVersion, MinAPIVersion }, pinned)).toBe(expected);
  },
);

test.each([
  ['redis', 'docker.io/library/redis', 'latest'],
  ['bitnami/kafka:3.7', 'docker.io/bitnami/kafka', '3.7'],
  ['index.docker.io/golang', 'docker.io/library/golang', 'latest'],
  ['localhost:5000/a/b', 'localhost:5000/a/b', 'latest'],
  ['registry.test/app:1@sha256:ab', 'registry.test/app', 'sha256:ab'],
])('the image %s is %s at %s', (written, repository, version) => {
  expect(parseImageName(written)).toEqual({ registry: repository.split('/')[0], repository, version });
});

test.each([
  ['network: host', /network cannot be host or none/],
  ['volumes: [data]', /volumes\[0\] must be \[source:\]\/path/],
  ['volumes: [{ type: bind, target: /data }]', /needs a "source"/],
  ['healthcheck: { test: [curl, /] }', /must start with CMD, CMD-SHELL or NONE/],
  ['build: { contxt: . }', /Did you mean "context"/],
])('%s is refused', async (keys, error) => {
  const { declarations } = loadConfig(
    project({ 'environments/coldframe.yml': `services: { app: { ${keys} } }` }).laneOptions(),
  );
  expect(() => declarations[0].parse(z.strictObject(containerKeys))).toThrow(error);
});

test.each([
  ['RUN \\\r\n  --mount=type=cache,target=/cache make', true],
  ['COPY --from=build \\\n  --link /app /app', true],
  ['ADD --keep-git-dir=true git@host:repo.git /src', true],
  ['ARG TARGETVARIANT', true],
  ['RUN tar \\\n  --exclude=docs -cf all.tar .', false],
  ['COPY --from=build --chown=app /app /app', false],
])('whether %j needs BuildKit: %s', (instruction, expected) => {
  expect(needsBuildKit(`FROM base\n${instruction}\n`)).toBe(expected);
});

test.each([
  [{ Cmd: ['node'] }, {}, true],
  [{ Entrypoint: [], Cmd: ['/sbin/init'] }, {}, false],
  [{ Cmd: ['sh'] }, { command: ['/lib/systemd/systemd'] }, false],
  [{ Entrypoint: ['/init'] }, { command: ['node'] }, false],
  [{ Entrypoint: ['/init'] }, { entrypoint: [], command: ['node'] }, true],
  [{}, { entrypoint: '/init --verbose', command: null }, false],
])('whether an image with %j, run with %j, gets an init process: %s', (Config, own, expected) => {
  expect(suitsInit({ Config }, own)).toBe(expected);
});

test('the Compose profile "*" stands for all', () => {
  const running = (profiles) => Object.keys(parseModel('services: { tool: { profiles: [tools] } }', profiles).services);
  expect([running(['*']), running(['other'])]).toEqual([['tool'], []]);
});

test('COLDFRAME_KEEP is refused under --parallel', async () => {
  const env = { COLDFRAME_KEEP: '1', CUCUMBER_TOTAL_WORKERS: '2' };
  await expect(startLane('mocks: { pay: { type: http } }', {}, { env })).rejects.toThrow(
    'cannot go together with --parallel',
  );
});
