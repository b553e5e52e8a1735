import { execFileSync, spawn } from 'node:child_process';
import { chmodSync } from 'node:fs';
import { machine } from 'node:os';
import { Lane } from 'coldframe';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { needs } from '../support/needs.ts';
import { Project, project, startLane } from '../support/project.ts';
import { BUSYBOX, describeOnEngine, docker, get, inside } from './support.ts';

// The engine has a network namespace of its own, so these ports are free.
const REGISTRY = '127.0.0.1:5000';
const NO_REGISTRY = '127.0.0.1:5001';
const IMAGE = `${REGISTRY}/team/app`;
// Its tildes give a "+" in Base64, wherever they fall.
const PASSWORD = 'right:pass/word~~~';

/** Takes a lane as far as having its images, and returns what it said. */
async function fetchImages(made, env = {}) {
  const notices = [];
  const lane = await Lane.open(made.laneOptions({ env, onNotice: (text) => notices.push(text) }));
  await lane.startMocks();
  await lane.startDatabasesAndQueues();
  await lane.stop();
  return notices;
}

const configured = (config, files) => project({ 'environments/coldframe.yml': config, ...files });

describeOnEngine(
  'pulling from a registry that wants a password',
  ['busybox'],
  () => {
    let home;
    let registry;
    beforeAll(async () => {
      home = new Project({ users: execFileSync('htpasswd', ['-Bbn', 'ci', PASSWORD]) });
      const settings = {
        version: '0.1',
        http: { addr: REGISTRY },
        storage: { filesystem: { rootdirectory: home.path('store') } },
        auth: { htpasswd: { realm: 'test', path: home.path('users') } },
      };
      home.write({ 'registry.yml': JSON.stringify(settings) });
      registry = spawn('docker-registry', ['serve', home.path('registry.yml')], { stdio: 'ignore' });
      await vi.waitFor(() => get(`http://${REGISTRY}/v2/`), 30_000);
      await docker('--config', home.path('client'), 'login', '-u', 'ci', '-p', PASSWORD, REGISTRY);
      await docker('tag', BUSYBOX, IMAGE);
      await docker('--config', home.path('client'), 'push', IMAGE);
      await docker('rmi', IMAGE);
    });
    afterAll(() => {
      registry?.kill();
      home.remove();
    });

    const app = `services: { app: { image: '${IMAGE}', pull_policy: always } }`;
    const withPassword = (password) => `registries: { '${REGISTRY}': { username: ci, password: '${password}' } }\n`;
    const pulled = [`Pulling ${IMAGE}`, `Pulled ${IMAGE}`];

    test('a wrong password fails, says where it came from, and is not shown', async () => {
      const { message } = await fetchImages(configured(withPassword('wrong-secret') + app)).catch((error) => error);
      expect(message).toMatch(/coldframe.yml:2: services.app.image.*could not be pulled.*unauthorized/);
      expect(message).toContain('came from "registries"');
      expect(message).not.toContain('wrong-secret');
    });

    test('with none, it says how to give one', async () => {
      await expect(fetchImages(configured(app))).rejects.toThrow(`run "docker login ${REGISTRY}"`);
    });

    test('the right password pulls it, once for two services, and then it is there', async () => {
      const made = configured(
        `${withPassword(PASSWORD)}services: { a: { image: '${IMAGE}' }, b: { image: '${IMAGE}' } }`,
      );
      expect(await fetchImages(made)).toEqual(pulled);
      expect(await docker('images', '-q', IMAGE)).not.toBe('');
      expect(await fetchImages(made)).toEqual([]);
    });

    test("credentials also come from Docker's config.json, a credential helper and aceptadora's variables", async () => {
      const made = configured(app, {
        'helped/config.json': `{ "credHelpers": { "${REGISTRY}": "test" } }`,
        'bin/docker-credential-test': `#!/bin/sh\n[ "$1 $(cat)" = "get ${REGISTRY}" ] && echo '{"Username":"ci","Secret":"${PASSWORD}"}'`,
      });
      chmodSync(made.path('bin/docker-credential-test'), 0o755);
      const repo = 'ACCEPTANCE_IMAGEPULLER_REPO_0';
      const sources = [
        { DOCKER_CONFIG: home.path('client') },
        { DOCKER_CONFIG: made.path('helped'), PATH: `${made.path('bin')}:${process.env.PATH}` },
        { [`${repo}_DOMAIN`]: REGISTRY, [`${repo}_USERNAME`]: 'ci', [`${repo}_PASSWORD`]: PASSWORD },
      ];
      for (const env of sources) expect(await fetchImages(made, env)).toEqual(pulled);
    });

    test('a build pulls its base image with them', async () => {
      await docker('rmi', '--force', IMAGE);
      const made = configured(`${withPassword(PASSWORD)}services: { app: { build: . } }`, {
        'environments/Dockerfile': `FROM ${IMAGE}`,
      });
      await fetchImages(made);
      expect(await docker('images', '-q', IMAGE)).not.toBe('');
    });

    test('a missing image is named, and not tried again', async () => {
      const made = configured(`${withPassword(PASSWORD)}services: { app: { image: '${IMAGE}:typo' } }`);
      await expect(fetchImages(made)).rejects.toThrow(
        /team\/app:typo" could not be pulled: .*not found.*\nCheck its name and tag/,
      );
    });

    test('a registry that is down is tried three times, unless its policy is never to pull', async () => {
      const made = configured(`services: { app: { image: '${NO_REGISTRY}/app' } }`);
      await expect(fetchImages(made)).rejects.toThrow(/connection refused \(tried 3 times\)/);
      const skip = {
        ACCEPTANCE_IMAGEPULLER_REPO_7_DOMAIN: NO_REGISTRY,
        ACCEPTANCE_IMAGEPULLER_REPO_7_SKIPPULLING: 'true',
      };
      await expect(fetchImages(made, skip)).rejects.toThrow('its pull policy is "never"');
    });
  },
  [needs.program('docker-registry'), needs.program('htpasswd')],
);

describeOnEngine('building', ['busybox'], () => {
  const context = {
    'app/.dockerignore': 'secret\ndocs\n!docs/keep\nbuild',
    'app/secret': 'no',
    'app/docs/drop': 'no',
    'app/docs/keep': 'yes',
    'app/main': 'yes',
    'app/build/Custom': `
      ARG BASE
      FROM \${BASE} AS wanted
      ARG GREETING
      COPY . /app
      RUN echo $GREETING > /greeting
      CMD ["sleep", "999"]
      FROM wanted
      RUN false`,
  };

  test('context, Dockerfile, args, target and .dockerignore, once for the lanes of a run', async () => {
    const config = `services:\n  app: { build: { context: app, dockerfile: build/Custom, target: wanted, args: { BASE: ${BUSYBOX}, GREETING: null } } }`;
    const notices = [];
    const env = { GREETING: 'hello', COLDFRAME_RUN_ID: `run${process.pid}` };
    const lane = await startLane(config, context, { env, onNotice: (text) => notices.push(text) });
    expect(await inside(lane, 'app', 'cat /greeting; find /app -type f | sort')).toBe(
      'hello\n/app/.dockerignore\n/app/docs/keep\n/app/main',
    );
    expect(notices).toEqual(['Building the image of "app"']);
    const sameRun = project();
    expect(await fetchImages(sameRun, { ...env, COLDFRAME_CONFIG: lane.config.file })).toEqual([]);
  });

  test('"platform" may spell an architecture as uname does', async () => {
    const app = `{ image: ${BUSYBOX}, platform: linux/${machine()}, pull_policy: never, command: [sleep, '999'] }`;
    expect(await inside(await startLane(`services: { app: ${app} }`), 'app', 'echo up')).toBe('up');
  });

  test('a failed build shows its output', async () => {
    const made = configured('services: { app: { build: . } }', {
      'environments/Dockerfile': `FROM ${BUSYBOX}\nRUN echo no $((1 + 1)) alike; exit 7`,
    });
    await expect(fetchImages(made)).rejects.toThrow(
      /The build of "app" \(.*coldframe.yml:1\) failed: .*code: 7[\s\S]*no 2 alike/,
    );
    await expect(fetchImages(configured('services: { app: { build: nowhere } }'))).rejects.toThrow(
      /needs .*nowhere, which does not exist/,
    );
  });

  test('BuildKit syntax is built by the docker command', async () => {
    const files = { Dockerfile: `FROM ${BUSYBOX}\nCOPY \\\n --chmod=751 Dockerfile /file\nCMD ["sleep", "999"]` };
    // Debian's docker command has BuildKit's client built in.
    const lane = await startLane('services: { app: { build: . } }', files, {
      env: { PATH: `/usr/bin:${process.env.PATH}` },
      onNotice() {},
    });
    expect(await inside(lane, 'app', 'stat -c %a /file')).toBe('751');
  });
});
