import { existsSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { expect, onTestFinished, test, vi } from 'vitest';
import { needs } from '../support/needs.ts';
import { project } from '../support/project.ts';
import { BUSYBOX, describeOnEngine, docker, get, labelled } from './support.ts';

const APP = `app: { image: ${BUSYBOX}, command: [httpd, -f, -h, /etc], ports: [80], volumes: ['data:/data'] }`;

function projectWith(config, files = {}) {
  const made = project({
    'environments/coldframe.yml': config,
    'hold.js': `
      import { Lane } from 'coldframe';
      const { context } = (await Lane.start()).resource('app');
      context.janitor.temporaryFolder('test');
      console.log(context.laneId);
      setInterval(() => {}, 1000);`,
    ...files,
  });
  mkdirSync(made.path('tmp'), { recursive: true });
  return made;
}

/** A run that holds its lane. */
async function hold(made) {
  const { child, streams, done } = made.spawn(['hold.js'], { env: { TMPDIR: made.path('tmp') } });
  onTestFinished(() => child.kill() && done);
  await vi.waitFor(() => expect(streams.stdout, streams.stderr).toContain('\n'), 90_000);
  return { child, done, label: `coldframe.lane=${streams.stdout.trim()}` };
}

describeOnEngine(
  'what a run leaves',
  ['busybox'],
  () => {
    test('kill -9 leaves nothing, of a Compose project either', async () => {
      const made = projectWith(`compose: { files: compose.yml, services: [side] }\nservices:\n  ${APP}`, {
        'environments/compose.yml': `
        services: { side: { image: ${BUSYBOX}, command: [sleep, '999'], volumes: ['kept:/kept'], networks: [back] } }
        volumes: { kept: {} }
        networks: { back: {} }`,
      });
      const { child, done, label } = await hold(made);
      expect(await labelled(label)).toHaveLength(6);
      child.kill('SIGKILL');
      // The janitor shares the run's standard error, so this waits for it too.
      expect((await done).stderr).toBe('');
      expect(await labelled(label)).toEqual([]);
      expect(readdirSync(made.path('tmp'))).toEqual([]);
    });

    test("clean removes a dead run's things, and not those of a live run, another machine or anyone else", async () => {
      const made = projectWith(`services:\n  ${APP}`, { 'tmp/coldframe-notes/mine': 'keep' });
      const clean = (...flags) =>
        made.coldframe(['clean', ...flags], { env: { TMPDIR: made.path('tmp'), COLDFRAME_CACHE_DIR: '' } });
      const [dead, live] = await Promise.all([hold(made), hold(made)]);
      await docker('volume', 'create', 'coldframe-lookalike');
      await docker(
        'volume',
        'create',
        '--label',
        'coldframe.lane=far',
        '--label',
        'coldframe.owner=999999x00000000',
        'far',
      );
      const janitor = Number(readFileSync(`/proc/${dead.child.pid}/task/${dead.child.pid}/children`, 'utf8'));
      expect(janitor).toBeGreaterThan(1);
      process.kill(janitor, 'SIGKILL');
      dead.child.kill('SIGKILL');
      await dead.done;

      expect((await clean('--dry-run')).stdout).toContain('Would remove container coldframe-');
      expect(await labelled(dead.label)).toHaveLength(3);
      const { code, stdout } = await clean();
      expect(code).toBe(0);
      expect(stdout).toContain('add --lane far');
      expect(await labelled(dead.label)).toEqual([]);
      expect(await labelled(live.label)).toHaveLength(3);
      expect(readdirSync(made.path('tmp'))).toEqual([
        'coldframe-notes',
        expect.stringContaining(`-${live.child.pid}x`),
      ]);

      made.write({ 'node_modules/.cache/coldframe/in-use': 'x' });
      const more = await clean('--lane', 'far', '--caches');
      expect(more.stdout).toContain('Removed volume far');
      expect(existsSync(made.path('node_modules/.cache/coldframe/in-use'))).toBe(true);
      expect(await docker('volume', 'rm', 'coldframe-lookalike')).toBe('coldframe-lookalike');
    });

    test('clean --caches also removes built images and the cache folder', async () => {
      const made = projectWith('services: { cached: { build: ., command: [sh], ready: exit } }', {
        'environments/Dockerfile': `FROM ${BUSYBOX}`,
        'run.js': "import { Lane } from 'coldframe';\nawait (await Lane.start()).stop();",
      });
      const env = { COLDFRAME_CACHE_DIR: '', TMPDIR: made.path('tmp') };
      const left = async () => [
        await docker('images', '-q', 'coldframe/cached'),
        existsSync(made.path('node_modules/.cache/coldframe')),
      ];
      await made.spawn(['run.js'], { env }).done;
      await made.coldframe(['clean'], { env });
      expect(await left()).toEqual([expect.stringMatching(/\w/), true]);
      await made.coldframe(['clean', '--caches'], { env });
      expect(await left()).toEqual(['', false]);
    });

    test('COLDFRAME_KEEP holds the lane after the summary, mocks included, until the process is ended', async () => {
      const made = projectWith(`mocks: { pay: { type: http } }\nservices:\n  ${APP}`, {
        'features/a.feature': 'Feature: A\n  Scenario: B\n    When "app" is restarted',
      });
      const { child, streams, done } = made.spawnCucumber([], { env: { COLDFRAME_KEEP: '1' } });
      onTestFinished(() => void child.kill());
      await vi.waitFor(() => expect(streams.output).toContain('1 scenario (1 passed)'), 90_000);
      const shown = (pattern) => pattern.exec(streams.stderr)[1];
      expect(await get(`${shown(/app +(http\S+)/)}/passwd`)).toContain('nobody');
      expect((await fetch(shown(/pay +(http\S+)/))).status).toBeGreaterThanOrEqual(400);
      process.kill(Number(shown(/kill (\d+)/)));
      await done;
      expect(await labelled(shown(/label=(\S+)/))).toEqual([]);
    });

    test('COLDFRAME_KEEP holds a lane that failed to start', async () => {
      const made = projectWith(`services: { app: { image: ${BUSYBOX}, command: [sh, -c, 'exit 4'], ports: [80] } }`);
      const { child, streams, done } = made.spawn(['hold.js'], { env: { COLDFRAME_KEEP: '1' } });
      onTestFinished(() => child.kill() && done);
      await vi.waitFor(() => expect(streams.stderr).toMatch(/exited with code 4[\s\S]*To remove it/), 90_000);
      expect(await labelled(/label=(\S+)/.exec(streams.stderr)[1])).toHaveLength(2);
    });
  },
  [needs.program('docker-compose')],
);
