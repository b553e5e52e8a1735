import { expect, onTestFinished, test, vi } from 'vitest';
import { Echoes } from '../../src/watch/files/echoes.ts';
import { FileMap } from '../../src/watch/files/file-map.ts';
import { project } from '../support/project.ts';

/** Says in a word what a change to a file calls for. */
function mapOf(services) {
  const made = project({
    '.gitignore': 'out/\n*.env',
    'api/.gitignore': '*.bin\n!kept.bin',
    'api/main.go': '',
    'out/app.js': '',
    'environments/coldframe.yml': `services: ${services}`,
  });
  const cwd = vi.spyOn(process, 'cwd').mockReturnValue(made.folder);
  onTestFinished(() => cwd.mockRestore());
  const suite = { featureFolders: [made.path('features')], supportFolders: [made.path('support')], modules: [] };
  const map = new FileMap({}, suite);
  expect(map.problem).toBeUndefined();
  return (name) => {
    if (!map.isWatched(made.path(name))) return 'unwatched';
    const effect = map.effectOf(made.path(name));
    if (!effect) return 'nothing';
    return (effect.afresh && 'afresh') || (effect.isCode && 'reload') || effect.changed.join() || 'rerun';
  };
}

function expectEffects(services, expected) {
  const effect = mapOf(services);
  expect(Object.fromEntries(Object.keys(expected).map((name) => [name, effect(name)]))).toEqual(expected);
}

test("a service at the top has every file that is neither ignored nor the suite's", () => {
  expectEffects('{ app: { command: [x], working_dir: .. } }', {
    'api/main.go': 'app',
    'api/kept.bin': 'app',
    'api/server.bin': 'unwatched',
    'api/.main.go.swp': 'unwatched',
    'out/app.js': 'unwatched',
    'reports/report.html': 'unwatched',
    'features/body.json': 'rerun',
    'support/new.ts': 'reload',
    'environments/secret.env': 'afresh',
    'cucumber.js': 'afresh',
  });
});

test('"watch" replaces the default, wins over git, and leaves out what has a "!"', () => {
  expectEffects('{ app: { command: [x], working_dir: ../api, watch: [../out, "!../out/maps"] } }', {
    'out/app.js': 'app',
    'out/maps/app.map': 'nothing',
    'api/main.go': 'nothing',
  });
});

test("a container's code is its build context, and a script outside the folder counts", () => {
  expectEffects(
    '{ box: { build: ../api }, run: { command: [go, run, ../api/main.go] }, far: { url: "http://127.0.0.1:1" } }',
    {
      'api/other.go': 'box,run',
      'README.md': 'nothing',
    },
  );
});

test('a file that the user has edited is not as soon taken for an output', () => {
  const made = project();
  const echoes = new Echoes(() => {});
  const change = (name, content, time = Date.now()) =>
    echoes.isEcho({ path: made.write({ [name]: content }).path(name), time, isNewOrGone: false });
  change('mine', 'first');
  const verdicts = ['a', 'b', 'c', 'd'].map((content) => {
    echoes.beginRun();
    return [change('mine', content), change('output', content)];
  });
  expect(verdicts).toEqual([
    [false, false],
    [false, false],
    [false, true],
    [false, true],
  ]);
});
