import { relative, resolve } from 'node:path';
import type { Config } from '../config/config.ts';
import { JOURNAL_VERSION, type StoredJournal, type StoredResource } from '../report/journal/format.ts';
import { storeEvents } from '../report/journal/store.ts';
import type { Member } from '../resource/registry.ts';
import { learnHeaders } from '../secrets/headers.ts';
import { Secrets } from '../secrets/secrets.ts';
import { configuredSecrets, learnVariables } from '../secrets/variables.ts';
import type { Scenario } from './scenario.ts';

type Recordable = Pick<Scenario, 'config' | 'registry' | 'variables' | 'timings' | 'traceparent' | 'events'>;

const described = new WeakMap<Member, StoredResource>();

/** The configuration's secrets, and those that this scenario has come by. */
export function secretsOf({ config, variables, events }: Recordable): Secrets {
  const secrets = new Secrets(configuredSecrets);
  learnVariables(variables.entries(), config.settings.secrets, secrets);
  learnHeaders(events, config.settings.secrets, secrets);
  return secrets;
}

/** A scenario's journal as failures and reports show it. */
export function recordOf(scenario: Recordable, secrets = secretsOf(scenario)): StoredJournal {
  const { config, registry, timings, traceparent, events } = scenario;
  return {
    version: JOURNAL_VERSION,
    config: config.variables.COLDFRAME_CONFIG || undefined,
    environment: config.environment,
    traceparent,
    ...timings,
    resources: registry.list().map((member) => describe(member, config)),
    ...storeEvents(events, { secrets, listed: config.settings.secrets }),
  };
}

function describe(member: Member, { directory }: Config): StoredResource {
  const { name, section, raw } = member.declaration;
  const paths = (written: unknown): string[] | undefined =>
    written ? [written].flat().map((path) => relative('.', resolve(directory, String(path))) || '.') : undefined;
  const resource = described.get(member) ?? {
    name,
    section,
    type: member.type,
    protos: paths(raw.proto)?.filter((path) => path.endsWith('.proto')),
    protoPaths: paths(raw.proto_paths),
  };
  described.set(member, resource);
  return resource;
}
