import { afterAll, expect, test } from 'vitest';
import { SECTIONS } from '../../src/config/declarations.ts';
import { loadConfig } from '../../src/config/load.ts';
import { settingsSchema } from '../../src/config/settings.ts';
import { builtInKinds, schemaOf } from '../../src/lane/create-member.ts';
import { serviceKind } from '../../src/services/service.ts';
import { Project } from '../support/project.ts';
import { blocksIn } from './pages.ts';

const TOP_LEVEL = [...SECTIONS, 'env_files', ...Object.keys(settingsSchema.shape)];
const configurations = blocksIn('yaml').filter(({ code }) =>
  TOP_LEVEL.some((key) => new RegExp(`^${key}:`, 'm').test(code)),
);

const MAIN = configurations.find(({ place }) => place.startsWith('docs/configuration.md')).code;

const project = new Project();
afterAll(() => project.remove());

async function validate(code) {
  const envFiles = (MAIN + code).match(/[\w/]+\.env\b/g).map((name) => [name, '']);
  // An overlay names its file in its first line, and is merged over the configuration that heads configuration.md.
  const environment = code.match(/^# (\w+)\.yml/)?.[1];
  const files = environment ? { 'coldframe.yml': MAIN, [`${environment}.yml`]: code } : { 'coldframe.yml': code };
  project.write({ ...files, ...Object.fromEntries(envFiles) });
  const env = Object.fromEntries([...code.matchAll(/\$\{([A-Z_]+)\}/g)].map(([, name]) => [name, 'set']));
  for (const declaration of loadConfig({ cwd: project.folder, config: 'coldframe.yml', environment, env })
    .declarations) {
    const { section, raw } = declaration;
    // The keys of a user's own kind are the user's.
    if (section === 'resources') continue;
    const kind = section === 'services' ? serviceKind : (await builtInKinds[section][raw.type]()).default;
    declaration.parse(schemaOf(kind, section));
  }
}

test('the docs have configurations', () => {
  expect(configurations.length).toBeGreaterThan(20);
});

test.each(configurations)('the configuration at $place is valid', async ({ code }) => {
  await expect(validate(code)).resolves.toBeUndefined();
});

test('a misspelt key is found', async () => {
  await expect(validate('queues: { events: { type: mqtt, topics: [a], topcis: [b] } }')).rejects.toThrow('topcis');
});
