import { createRequire } from 'node:module';
import { dirname, extname, join, resolve } from 'node:path';
import type { IRunConfiguration } from '@cucumber/cucumber/api';
import { RunCollector } from '../report/run/collector.ts';
import { isProblem } from '../report/run/model.ts';
import { readRun } from '../report/run/read-run.ts';
import { safeToShow } from '../secrets/variables.ts';
import { type Load, SupportCode } from './code/support-code.ts';
import { UserModules } from './code/user-modules.ts';
import type { WarmLane } from './lane/warm-lane.ts';
import type { RunOrder, RunResult, Selection, SuiteFiles } from './protocol.ts';
import { current } from './selection-plugin.ts';

type Api = typeof import('@cucumber/cucumber/api');

const SELECTION_PLUGIN = new URL('./selection-plugin.js', import.meta.url).href;
const GLOB = /(?<!\[)[*?{]/;

/** The project's own Cucumber, with its configuration loaded once. */
export class Suite {
  readonly #api = createRequire(resolve('package.json'))('@cucumber/cucumber/api') as Api;
  readonly #modules = new UserModules();
  readonly #lane: WarmLane;
  #loaded: { readonly configuration: IRunConfiguration; readonly code: SupportCode } | undefined;

  constructor(lane: WarmLane) {
    this.#lane = lane;
  }

  /** Undefined until the configuration has loaded. */
  get files(): SuiteFiles | undefined {
    if (!this.#loaded) return undefined;
    const { sources, support } = this.#loaded.configuration;
    return {
      featureFolders: (sources.paths.length > 0 ? sources.paths : ['features']).map(folderOf),
      supportFolders: [...(support.importPaths ?? []), ...(support.requirePaths ?? [])]
        .filter((pattern) => GLOB.test(pattern))
        .map(folderOf),
      modules: [...this.#modules.all].sort(),
    };
  }

  /** Why this process cannot carry out the order. */
  obstacleTo({ modules }: RunOrder): string | undefined {
    return this.#loaded?.code.obstacleTo(modules);
  }

  async run(order: RunOrder): Promise<RunResult> {
    this.#loaded ??= await this.#load(order.selection);
    const { configuration, code } = this.#loaded;
    const support = await code.after(order.modules);
    // Coldframe's plugin would end the process for a run of nothing.
    const { plan, errors } = await this.#api.loadSources(configuration.sources);
    for (const { uri, message } of errors) console.error(safeToShow(`${uri} does not parse: ${message}`));
    if (errors.length > 0) return { verdict: 'broken', passed: [], failed: [] };
    if (!plan.some(({ uri }) => order.features?.includes(resolve(uri)) ?? true))
      return { verdict: 'empty', passed: [], failed: [] };

    current.order = order;
    current.ids = undefined;
    const collector = new RunCollector();
    const success = await this.#api
      .runCucumber({ ...configuration, support }, {}, (envelope) => collector.add(envelope))
      .then(
        (result) => result.success,
        (error: unknown) => {
          // The plugin has told of a failed hook.
          if (!collector.run().hooks.some(({ status }) => status === 'failed')) throw error;
          return false;
        },
      );
    return resultOf(success && (await reportsAgree()), collector);
  }

  async #load(selection: Selection): Promise<{ configuration: IRunConfiguration; code: SupportCode }> {
    const configuration = await this.#configure(selection);
    // A loader stays registered.
    const again = { ...configuration, support: { ...configuration.support, loaders: [] } };
    const load: Load = ({ isFirst }) => this.#api.loadSupport(isFirst ? configuration : again);
    return { configuration, code: new SupportCode(load, this.#modules, this.#lane) };
  }

  async #configure({ paths, tags, name }: Selection): Promise<IRunConfiguration> {
    const provided = { parallel: 0, ...(tags && { tags }), ...(name && { name: [name] }) };
    const { runConfiguration } = await this.#api.loadConfiguration({ provided });
    // In place of the profile's paths, to which Cucumber would add them.
    if (paths.length > 0) runConfiguration.sources.paths = [...paths];
    // Given beside the options above, it would replace the profile's plugins.
    const { specifiers = [], options = {} } = runConfiguration.plugins ?? {};
    return { ...runConfiguration, plugins: { specifiers: [...specifiers, SELECTION_PLUGIN], options } };
  }
}

function resultOf(success: boolean, collector: RunCollector): RunResult {
  const { scenarios, hooks } = collector.run();
  const selected = current.ids && [...current.ids.values()];
  if (hooks.some(({ kind, status }) => kind === 'start-up' && isProblem(status)))
    return { verdict: 'broken', passed: [], failed: [], selected };
  const idsOf = (hasFailed: boolean): string[] =>
    scenarios.filter(({ status }) => isProblem(status) === hasFailed).map(({ id }) => current.ids?.get(id) ?? id);
  return { verdict: success ? 'passed' : 'failed', passed: idsOf(false), failed: idsOf(true), selected };
}

/** Coldframe fails some runs that Cucumber passes, such as one in which every scenario was skipped. */
async function reportsAgree(): Promise<boolean> {
  const file = join(process.env.COLDFRAME_REPORTS_DIR || 'reports', 'messages.ndjson');
  return (await readRun(file).catch(() => undefined))?.success ?? true;
}

/** The folder that a path, a path with lines or a glob lies in. */
function folderOf(written: string): string {
  const path = written.replace(/(:\d+)+$/, '');
  const glob = path.search(GLOB);
  if (glob >= 0) return resolve(dirname(`${path.slice(0, glob)}x`));
  return resolve(extname(path) ? dirname(path) : path);
}
