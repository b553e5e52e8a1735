import { parseDocument, Scalar, visit } from 'yaml';

/** A service as `compose config` prints it. Only the keys that are read or changed here are named. */
export interface ComposeService {
  readonly image?: string;
  readonly build?: { readonly labels?: Record<string, string> };
  readonly platform?: string;
  readonly pull_policy?: string;
  readonly profiles?: readonly string[];
  readonly container_name?: string;
  readonly entrypoint?: string | readonly string[] | null;
  readonly command?: string | readonly string[] | null;
  readonly environment?: Record<string, string | null>;
  readonly labels?: Record<string, string>;
  readonly ports?: readonly (string | number | { readonly target: number; readonly protocol?: string })[];
  readonly volumes?: readonly (string | { readonly source?: string; readonly target?: string })[];
  readonly tmpfs?: string | readonly string[];
  readonly depends_on?: readonly string[] | Record<string, { readonly condition?: string }>;
  readonly links?: readonly string[];
  readonly volumes_from?: readonly string[];
  readonly network_mode?: string;
  readonly networks?: Record<string, { readonly aliases?: readonly string[] } | null>;
  readonly extra_hosts?: readonly string[] | Record<string, string>;
  readonly healthcheck?: { readonly disable?: boolean; readonly test?: string | readonly string[] };
  readonly deploy?: object;
  readonly init?: boolean;
}

export type Shared = Record<
  string,
  { readonly external?: unknown; readonly name?: string; readonly labels?: object } | null
>;

export interface ComposeModel {
  readonly services: Record<string, ComposeService>;
  readonly networks?: Shared;
  readonly volumes?: Shared;
}

/** Compose's versions write different dialects of YAML. All quote text that looks like one of these, and only these. */
const NOT_TEXT = /^(true|false|null|-?(0|[1-9]\d*)(\.\d+)?)$/;

/** From the output of `compose config`. Services of other profiles are left out, as only newer versions do. */
export function parseModel(yaml: string, profiles: readonly string[]): ComposeModel {
  const document = parseDocument(yaml, { schema: 'failsafe' });
  visit(document, {
    Scalar(key, node) {
      const text = String(node.value);
      if (key !== 'key' && node.type === Scalar.PLAIN && NOT_TEXT.test(text)) node.value = JSON.parse(text);
    },
  });
  const model = document.toJS() as ComposeModel;
  const services = Object.entries(model.services ?? {}).filter(
    ([, service]) =>
      !service.profiles?.length || service.profiles.some((name) => profiles.includes(name) || profiles.includes('*')),
  );
  return { ...model, services: Object.fromEntries(services) };
}

/** The services that must run before it, each with Compose's condition. */
export function dependenciesOf(service: ComposeService): Map<string, string | undefined> {
  const { depends_on = [], links = [], volumes_from = [], network_mode = '' } = service;
  const implicit = serviceNames([...links, ...volumes_from, ...(/^service:(.+)/.exec(network_mode)?.slice(1) ?? [])]);
  const named = Array.isArray(depends_on) ? depends_on : [];
  const conditional = Array.isArray(depends_on) ? [] : Object.entries(depends_on);
  return new Map<string, string | undefined>([
    ...[...implicit, ...named].map((name): [string, undefined] => [name, undefined]),
    ...conditional.map(([name, { condition }]): [string, string | undefined] => [name, condition]),
  ]);
}

/** From entries such as "db:alias", "service:db:ro" and "container:theirs", of which the last names no service. */
function serviceNames(entries: readonly string[]): string[] {
  return entries
    .filter((entry) => !entry.startsWith('container:'))
    .map((entry) => entry.replace(/^service:/, '').replace(/:.*/, ''));
}

/** Its published ports by their numbers inside, such as "6379" and "53/udp". */
export function innerPorts({ ports = [] }: ComposeService): string[] {
  const inner = ports.map((port) =>
    typeof port === 'object' ? `${port.target}/${port.protocol ?? 'tcp'}` : String(port).replace(/.*:/, ''),
  );
  return [...new Set(inner.map((port) => port.replace(/\/tcp$/, '')))];
}

/** The project's own named volumes that a service mounts, itself or through `volumes_from`. */
export function namedVolumes(model: ComposeModel, name: string): string[] {
  const { volumes: declared = {}, services } = model;
  const { volumes = [], volumes_from = [] } = services[name] ?? {};
  const own = volumes
    .map((volume) => (typeof volume === 'string' ? volume.replace(/:.*/, '') : (volume.source ?? '')))
    .filter((source) => source in declared && !declared[source]?.external);
  return [...own, ...serviceNames(volumes_from).flatMap((other) => namedVolumes(model, other))];
}

/** Its mounts, with these folders in memory in place of whatever it mounts there. */
export function withTmpfs({ volumes = [], tmpfs = [] }: ComposeService, folders: readonly string[]): ComposeService {
  const isSpared = (path = ''): boolean => !folders.includes(path.replace(/\/$/, ''));
  return {
    volumes: volumes.filter((volume) =>
      isSpared(typeof volume === 'string' ? (volume.split(':')[1] ?? volume) : volume.target),
    ),
    tmpfs: [...[tmpfs].flat().filter((entry) => isSpared(entry.split(':')[0])), ...folders],
  };
}
