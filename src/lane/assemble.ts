import { resolve } from 'node:path';
import type { Config, ConfigOptions, Declaration } from '../config/config.ts';
import { flag } from '../config/fields.ts';
import { loadConfig } from '../config/load.ts';
import { resolveReferences } from '../config/references.ts';
import { remoteTitle } from '../config/remote.ts';
import { attemptInTurn, throwAll } from '../errors/attempt-all.ts';
import { ColdframeError } from '../errors/coldframe-error.ts';
import { Link } from '../faults/link.ts';
import { cacheDirectory } from '../files/cache-directory.ts';
import { Journal } from '../journal/journal.ts';
import { newId } from '../random/new-id.ts';
import { Registry } from '../resource/registry.ts';
import type { Endpoint, ResourceContext } from '../resource/resource.ts';
import { Janitor } from '../runtimes/janitor/janitor.ts';
import { safeToShow } from '../secrets/variables.ts';
import { checkAttached } from '../services/attach/check.ts';
import type { Service } from '../services/service.ts';
import { setValueLimits } from '../values/limits.ts';
import { createMember, type UserKinds } from './create-member.ts';
import { Fleet } from './fleet.ts';
import { refuseToKeepSeveral } from './keep.ts';
import type { LaneKeeper } from './keeper.ts';
import { endpointFor } from './links.ts';
import { resolveReference } from './resolve-reference.ts';
import { type Surroundings, surveySite } from './site.ts';

export interface LaneOptions extends ConfigOptions {
  /** Your own kinds of resource, by the name that `type:` gives them. */
  readonly kinds?: UserKinds;
  /** Receives warnings and set-up chatter. Default: standard error. */
  readonly onNotice?: (text: string) => void;
}

/** Everything that a lane consists of, validated and not yet started. */
export interface LaneParts extends Surroundings {
  readonly config: Config;
  readonly journal: Journal;
  readonly janitor: Janitor;
  readonly registry: Registry;
  readonly fleet: Fleet;
  /** Set when the lane outlives the run. */
  readonly keeper?: LaneKeeper;
  notice(text: string): void;
}

type SharedParts = Omit<LaneParts, 'fleet'>;

export async function assemble(options: LaneOptions): Promise<LaneParts> {
  const provisional = loadConfig(options);
  refuseToKeepSeveral(provisional);
  const janitor = new Janitor(newId());
  let surroundings: Surroundings | undefined;
  try {
    surroundings = await surveySite(provisional, janitor);
    // The address depends on what the configuration holds, and the configuration may use the address.
    const { testerAddress } = surroundings.site;
    const addressed =
      testerAddress === provisional.variables.TESTER_ADDRESS ? provisional : loadConfig({ ...options, testerAddress });
    const implied = await surroundings.containers?.readCompose(addressed);
    const config = implied ? loadConfig({ ...options, testerAddress, implied }) : addressed;
    setValueLimits(config.settings.limits);
    checkAttached(config);
    const notice = noticeOnce(options.onNotice);
    const journal = new Journal(config.settings.limits);
    const parts = { ...surroundings, config, janitor, notice, journal, registry: new Registry(remoteTitle(config)) };
    await fillRegistry(parts, options);
    const services = parts.registry.list('services').map(({ resource }) => resource as Service);
    if (config.settings.remote && services.every(({ unavailable }) => unavailable)) {
      throw new ColdframeError('With "remote: true" nothing is started, so at least one service needs a "url".');
    }
    const everyName = config.declarations.map(({ name }) => name);
    return { ...parts, fleet: new Fleet(services, everyName) };
  } catch (error) {
    await attemptInTurn([() => Promise.reject(error), () => surroundings?.containers?.close(), () => janitor.sweep()]);
    throw error;
  }
}

async function fillRegistry(parts: SharedParts, options: LaneOptions): Promise<void> {
  const results = await Promise.allSettled(
    parts.config.declarations.map((declaration) =>
      createMember(contextFor(declaration, parts, options), options.kinds ?? {}),
    ),
  );
  throwAll(results.flatMap((result) => (result.status === 'rejected' ? [result.reason] : [])));
  for (const result of results) if (result.status === 'fulfilled') parts.registry.add(result.value);
}

export function contextFor(declaration: Declaration, parts: SharedParts, options: LaneOptions): ResourceContext {
  const { config, journal, janitor, site, containers, registry, notice } = parts;
  const lanes = Number(config.variables.CUCUMBER_TOTAL_WORKERS ?? 1);
  const { name, raw } = declaration;
  const target = (): Endpoint => registry.find({ name }).resource.endpoint?.('tester') ?? {};
  return {
    name,
    link: flag.safeParse(raw.faults).data ? new Link(`The link to "${name}"`, site, target) : undefined,
    declaration,
    config,
    journal,
    janitor,
    site,
    containers,
    notice,
    lanes,
    laneId: janitor.laneId,
    runId: config.variables.COLDFRAME_RUN_ID ?? janitor.laneId,
    cacheDirectory: cacheDirectory(options.cwd ?? process.cwd(), config.variables),
    path: (written) => resolve(config.directory, written),
    resolve: (text, reader) =>
      resolveReferences(text, (reference) =>
        resolveReference(reference, endpointFor(name, reader, registry.find({ name: reference.resource }))),
      ),
    refuseParallel(key, reason) {
      if (lanes > 1) throw declaration.error([key], `rules out --parallel: ${reason}`);
    },
  };
}

function noticeOnce(
  tell = (text: string): void => void process.stderr.write(`coldframe: ${text}\n`),
): (text: string) => void {
  const told = new Set<string>();
  return (text) => {
    if (!told.has(text)) tell(safeToShow(text));
    told.add(text);
  };
}
