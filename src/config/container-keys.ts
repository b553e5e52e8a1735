import { z } from 'zod';
import { count, duration, environment, flag, oneOrMany, text } from './fields.ts';
import { volumes } from './volume-keys.ts';

export const pullPolicy = z
  .enum(['missing', 'if_not_present', 'always', 'never', 'build'])
  .transform((policy) => (policy === 'always' || policy === 'never' ? policy : 'missing'));

export type PullPolicy = z.output<typeof pullPolicy>;

const buildKeys = z.strictObject({
  context: z.string().default('.'),
  dockerfile: z.string().default('Dockerfile'),
  args: environment.optional(),
  target: z.string().optional(),
});

export type BuildOptions = z.output<typeof buildKeys>;

const build = z.union([
  z.string().transform((context): BuildOptions => ({ context, dockerfile: 'Dockerfile' })),
  buildKeys,
]);

const healthTest = z.union([
  z.string().transform((line) => ['CMD-SHELL', line]),
  z
    .array(text)
    .refine(([form = '']) => ['CMD', 'CMD-SHELL', 'NONE'].includes(form), 'must start with CMD, CMD-SHELL or NONE'),
]);

const healthcheck = z.strictObject({
  test: healthTest.optional(),
  interval: duration.optional(),
  timeout: duration.optional(),
  retries: count.optional(),
  start_period: duration.optional(),
  start_interval: duration.optional(),
  disable: flag.optional(),
});

/** As the engine takes it: "name:address", with no brackets around an IPv6 address. */
export function hostEntries(written: readonly string[] | Readonly<Record<string, string>>): string[] {
  const entries: readonly string[] = Array.isArray(written)
    ? written
    : Object.entries(written).map((entry) => entry.join(':'));
  return entries.map((entry) => entry.replace('=', ':').replace(/\[(.*)\]$/, '$1'));
}

const extraHosts = z.union([z.array(z.string()), z.record(z.string(), z.string())]).transform(hostEntries);

const network = z
  .string()
  .refine((name) => !['host', 'none'].includes(name), "cannot be host or none: a container needs its lane's network");

/** The keys that make a service, database or queue a container, and shape it. */
export const containerKeys = {
  image: z.string().min(1).optional().describe('Runs it as a container from this image.'),
  build: build.optional().describe('Runs it as a container from an image that is built once a run.'),
  compose: z.string().min(1).optional().describe('Runs it as this service of the project in the top-level "compose".'),
  pull_policy: pullPolicy.optional().describe("When its image is pulled. Default: its registry's policy, or missing."),
  platform: z.string().optional().describe('The platform of its image, such as linux/amd64.'),
  volumes: volumes.optional().describe('Folders, files and named volumes to mount, as in Compose.'),
  binds: volumes.optional().describe('The same as "volumes", by aceptadora\'s name.'),
  tmpfs: oneOrMany(z.string()).optional().describe('Folders that are kept in memory.'),
  user: text.optional().describe('The user that it runs as, by name or as uid:gid.'),
  healthcheck: healthcheck.optional().describe('As in Compose. Without "ready", a service waits for it to pass.'),
  init: flag.optional().describe('Run an init process that passes signals on. Default: true.'),
  extra_hosts: extraHosts.optional().describe('More entries for its /etc/hosts.'),
  network: network.optional().describe("An existing Docker network to join, beside the lane's own."),
};

export type ContainerOptions = z.output<z.ZodObject<typeof containerKeys>>;

export function isContainer(options: Readonly<Record<string, unknown>>): boolean {
  return options.image !== undefined || options.build !== undefined || options.compose !== undefined;
}

export function hasHealthcheck({ healthcheck }: Pick<ContainerOptions, 'healthcheck'>): boolean {
  return healthcheck !== undefined && !healthcheck.disable && healthcheck.test?.[0] !== 'NONE';
}
