import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join, sep } from 'node:path';
import { OWN_FOLDER } from '../../files/manifest.ts';
import type { Change } from './plan.ts';

const TEMPLATES = join(OWN_FOLDER, 'templates');
const CONFIG = 'environments/coldframe.yml';
const CUCUMBER_CONFIGS = ['js', 'cjs', 'mjs', 'json', 'yaml', 'yml', 'ts', 'mts', 'cts'].map(
  (end) => `cucumber.${end}`,
);
const SPARE_TSCONFIG = 'tsconfig.acceptance.json';

/** For a file that was there already: a text that shows it does its job, and what to do if it has not got that. */
const DUTIES: Readonly<Record<string, readonly [sign: string, task: string]>> = {
  'cucumber.js': ['coldframe/profile', "pass its options through profile() from 'coldframe/profile'"],
  'support/hooks.ts': ['beginScenario', 'add the hooks that start the lane and begin each scenario'],
  'support/world.ts': ['useColdframe', 'export a World that extends ColdframeWorld, and call useColdframe()'],
};

export function planTemplates(folder: string, isModule: boolean): Change[] {
  const has = (path: string): boolean => existsSync(join(folder, path));
  const copy = (template: string, path: string, duty = DUTIES[path]): Change => {
    const text = readFileSync(join(TEMPLATES, template), 'utf8');
    if (!has(path)) return { path, action: 'created', text };
    const present = statSync(join(folder, path)).isFile() ? readFileSync(join(folder, path), 'utf8') : '';
    if (present === text || (duty && present.includes(duty[0]))) return { path, action: 'kept' };
    const task = duty?.[1] ?? 'the sample needs what ours holds; merge that in';
    return { path, action: 'kept', byHand: [`${task}, as in node_modules/coldframe/templates/${template}.`] };
  };
  const copyAll = (set: string): Change[] => filesIn(set).map((path) => copy(`${set}/${path}`, path));

  const cucumber = isModule ? 'cucumber.mjs' : 'cucumber.cjs';
  return [
    copy(cucumber, CUCUMBER_CONFIGS.find(has) ?? 'cucumber.js', DUTIES['cucumber.js']),
    ...planTsconfig(folder),
    ...copyAll('suite'),
    // With a configuration of the user's own, the sample could only fail.
    ...(has(CONFIG) ? [{ path: CONFIG, action: 'kept', detail: 'so no sample is added' } as const] : copyAll('sample')),
  ];
}

/** The project's own compiler options are for its own code, so the suite then gets a file beside them. */
function planTsconfig(folder: string): Change[] {
  const text = readFileSync(join(TEMPLATES, 'tsconfig.json'), 'utf8');
  const path = 'tsconfig.json';
  if (!existsSync(join(folder, path))) return [{ path, action: 'created', text }];
  if (readFileSync(join(folder, path), 'utf8').includes('step-definitions')) return [{ path, action: 'kept' }];
  if (existsSync(join(folder, SPARE_TSCONFIG))) return [{ path: SPARE_TSCONFIG, action: 'kept' }];
  const task = `if it has no "include", exclude support, step-definitions and mocks from it. Check those with: npx tsc -p ${SPARE_TSCONFIG}`;
  return [
    { path, action: 'kept', byHand: [task] },
    { path: SPARE_TSCONFIG, action: 'created', text },
  ];
}

/** The configuration comes last: if writing fails before it, a second `init` still adds the rest of the sample. */
function filesIn(set: string): string[] {
  return readdirSync(join(TEMPLATES, set), { recursive: true, encoding: 'utf8' })
    .filter((path) => statSync(join(TEMPLATES, set, path)).isFile())
    .map((path) => path.replaceAll(sep, '/'))
    .sort((a, b) => Number(a === CONFIG) - Number(b === CONFIG) || a.localeCompare(b));
}
