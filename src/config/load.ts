import { dirname } from 'node:path';
import { ColdframeError } from '../errors/coldframe-error.ts';
import { configuredSecrets, learnVariables } from '../secrets/variables.ts';
import { liftLimitsIfAttached } from './attach.ts';
import { type ImpliedServices, withComposeServices } from './compose-keys.ts';
import type { Config, ConfigOptions, Variables } from './config.ts';
import { declare, findEntries, SECTIONS, withoutExtensions } from './declarations.ts';
import { readHeaderLines } from './default-headers.ts';
import { loadEnvFiles } from './env-files.ts';
import { expandTree, type Scope } from './expand-tree.ts';
import { locateConfig, locateOverlay } from './locate.ts';
import { problemsError, throwProblems } from './problems.ts';
import { isRemote, remoteTree } from './remote.ts';
import { type Settings, settingsSchema } from './settings.ts';
import { type MapTree, overlaid, withKeys } from './tree.ts';
import { validate } from './validate.ts';
import { readYamlFile } from './yaml-file.ts';

const NOT_SETTINGS: readonly string[] = [...SECTIONS, 'env_files'];

/** `testerAddress` stands in for TESTER_ADDRESS unless the user has set that. */
export function loadConfig(
  options: ConfigOptions & { testerAddress?: string; implied?: ImpliedServices } = {},
): Config {
  const env = setVariables(options.env ?? process.env);
  const file = locateConfig(options.config || env.COLDFRAME_CONFIG || undefined, options.cwd ?? process.cwd());
  const directory = dirname(file);
  const environment = (options.environment ?? env.COLDFRAME_ENV) || undefined;
  const base = readYamlFile(file, env);
  const overlay = environment ? readYamlFile(locateOverlay(environment, file), env) : undefined;
  const root = withoutExtensions(overlay ? overlaid(base, overlay) : base);

  const fixed = { ...env, YAMLDIR: directory };
  const detected = options.testerAddress ?? '127.0.0.1';
  const given: Variables = {
    ...loadEnvFiles(root.entries.get('env_files'), directory, fixed, { TESTER_ADDRESS: detected }),
    ...fixed,
  };
  const variables = { ...given, TESTER_ADDRESS: given.TESTER_ADDRESS || detected };

  learnVariables(Object.entries(variables), []);

  const problems: string[] = [];
  const whole = isRemote(root, variables)
    ? withoutExtensions(remoteTree(base, overlay, variables))
    : withComposeServices(root, options.implied ?? {}, problems);
  const entries = findEntries(whole, problems);
  const scope = { variables, problems, resources: entries.map(({ name }) => name) };
  const declarations = entries.map((entry) =>
    declare({ ...entry, tree: expandTree(entry.tree, [entry.section, entry.name], scope) }),
  );
  const written = readSettings(whole, scope);
  const headers = { ...written.headers, ...readHeaderLines(given.COLDFRAME_HEADERS, 'COLDFRAME_HEADERS') };
  const settings = liftLimitsIfAttached({ ...written, headers }, variables);
  configuredSecrets.add(settings.gate.webhook?.url ?? '');
  learnVariables(Object.entries(variables), settings.secrets);
  throwProblems(problems);
  const testerAddressIsSet = Boolean(given.TESTER_ADDRESS);
  return { file, directory, environment, variables, testerAddressIsSet, settings, declarations };
}

/** CI templates often pass on an empty TESTER_ADDRESS, which means "not set". */
function setVariables(env: NonNullable<ConfigOptions['env']>): Variables {
  const isSet = (entry: [string, string | undefined]): entry is [string, string] =>
    entry[0] === 'TESTER_ADDRESS' ? Boolean(entry[1]) : entry[1] !== undefined;
  return Object.fromEntries(Object.entries(env).filter(isSet));
}

function readSettings(root: MapTree, scope: Scope): Settings {
  const written = withKeys(root, (key) => !NOT_SETTINGS.includes(key));
  const expanded = expandTree(written, [], scope);
  try {
    return validate(settingsSchema, expanded, [], NOT_SETTINGS);
  } catch (error) {
    // These go first: a misspelt section is the cause of every "nothing is named" that follows.
    throw error instanceof ColdframeError ? problemsError([error.message, ...scope.problems]) : error;
  }
}
