import { z } from 'zod';
import { containerKeys, isContainer } from '../config/container-keys.ts';
import { duration, environment } from '../config/fields.ts';
import { ColdframeError, indent } from '../errors/coldframe-error.ts';
import type { Address, Reader } from '../network/address.ts';
import type { ContainerLaunch } from '../runtimes/container-host.ts';
import { ProcessRuntime } from '../runtimes/process/process-runtime.ts';
import type { ProcessLaunch } from '../runtimes/process/spawn-group.ts';
import type { Probe, ReadyCheck } from '../runtimes/readiness/check.ts';
import { waitUntilReady } from '../runtimes/readiness/wait-until-ready.ts';
import type { Runtime } from '../runtimes/runtime.ts';
import { Supervisor } from '../runtimes/supervisor.ts';
import { resolveEnvironment } from './environment.ts';
import type { ResourceContext } from './resource.ts';
import { titleOf } from './title.ts';

/** The keys that say where a database or broker runs. */
export const serverKeys = {
  ...containerKeys,
  url: z.string().min(1).optional().describe('A server that you already have.'),
  environment: environment.optional().describe('More variables for a server that Coldframe starts.'),
  ready: z.strictObject({ timeout: duration }).optional().describe('How long it may take to become ready.'),
};

export type ServerOptions = z.output<z.ZodObject<typeof serverKeys>>;

export interface ServerContainer extends ContainerLaunch {
  /** The variables that decide who may log in. An empty one cancels what a Compose file or the image sets. */
  readonly login?: Readonly<Record<string, string>>;
}

/** How to run one kind of database or broker. */
export interface ServerRecipe {
  /** Each port's name, with its number in the official image. */
  readonly ports: Readonly<Record<string, number>>;
  /** As a local process, listening on `context.site.bindAddress`. It inherits the tester's environment. */
  process(ports: ReadonlyMap<string, number>): Promise<ProcessLaunch> | ProcessLaunch;
  container(address: (reader: Reader) => Address): Promise<ServerContainer> | ServerContainer;
  /** A real exchange in its protocol: an open port proves nothing. */
  readonly ready: ReadyCheck;
}

/** A `login` for an official image, which also reads each NAME from the file in NAME_FILE, and refuses to have both. */
export function withoutFiles(login: Readonly<Record<string, string>>): Record<string, string> {
  return { ...login, ...Object.fromEntries(Object.keys(login).map((name) => [`${name}_FILE`, ''])) };
}

export function placementOf(options: ServerOptions, context: ResourceContext): 'url' | 'container' | 'process' {
  if (options.url === undefined) return isContainer(options) ? 'container' : 'process';
  if (!isContainer(options)) return 'url';
  throw context.declaration.error(['url'], 'cannot go together with "image". In an overlay, set one of them to null');
}

/** A supervised process or container. Call `runtime.provision()`, then `start()`, and at the end `dispose()`. */
export function superviseServer(recipe: ServerRecipe, options: ServerOptions, context: ResourceContext): Supervisor {
  const { declaration, journal } = context;
  return new Supervisor({
    name: declaration.name,
    title: titleOf(declaration),
    place: declaration.place(),
    runtime: runtimeFor(recipe, options, context),
    ready: [recipe.ready],
    readyTimeout: options.ready?.timeout ?? context.config.settings.timeouts.ready,
    journal,
    journalLogs: false,
  });
}

/** Waits for a server that we did not start. It should be up already, so the default wait is short. */
export async function reachServer(probes: readonly Probe[], context: ResourceContext, timeout?: number): Promise<void> {
  const notReady = await waitUntilReady(probes, timeout ?? context.config.settings.timeouts.wait);
  if (!notReady) return;
  const { declaration } = context;
  throw new ColdframeError(
    `${titleOf(declaration)} ${notReady.problem} (${declaration.place('url')}).\n${indent(notReady.detail)}\n` +
      '  Coldframe does not start what has a "url". Start it, or correct the URL.',
  );
}

function runtimeFor(recipe: ServerRecipe, options: ServerOptions, context: ResourceContext): Runtime {
  const { declaration, containers, site, config } = context;
  const ports = Object.entries(recipe.ports).map(([name, target]) => ({ name, target }));
  const extra = (reader: Reader): Record<string, string> => resolveEnvironment(options.environment, reader, context);
  if (containers && isContainer(options)) {
    return containers.runtime({
      lane: context,
      declaration,
      options,
      ports,
      async launch(address) {
        const { login = {}, ...launch } = await recipe.container(address);
        const written = extra('container');
        const clash = Object.keys(written).find((name) => name in login && written[name] !== login[name]);
        if (clash) {
          const advice = `Remove it, and give services \${${declaration.name}.url}, which holds the login`;
          throw declaration.error(['environment', clash], `is set by Coldframe. ${advice}`);
        }
        return { ...launch, environment: { ...launch.environment, ...login, ...written } };
      },
    });
  }
  return new ProcessRuntime(
    {
      ports,
      hostFor: (reader) => site.hostFor(reader),
      async launch(chosen) {
        const launch = await recipe.process(chosen);
        return { ...launch, environment: { ...config.variables, ...launch.environment, ...extra('process') } };
      },
    },
    context.janitor,
  );
}
