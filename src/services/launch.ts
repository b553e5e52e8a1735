import { existsSync } from 'node:fs';
import { isContainer } from '../config/container-keys.ts';
import { readEnvFile } from '../config/env-file.ts';
import { type Reference, referencesIn } from '../config/references.ts';
import type { ServiceOptions } from '../config/service-keys.ts';
import { LOOPBACK, type Reader } from '../network/address.ts';
import { resolveEnvironment } from '../resource/environment.ts';
import type { ResourceContext } from '../resource/resource.ts';
import type { ContainerLaunch } from '../runtimes/container-host.ts';
import type { ProcessLaunch } from '../runtimes/process/spawn-group.ts';

type Variables = Readonly<Record<string, string>>;

/** What a service is started with: its command and environment, with references filled in for whoever runs it. */
export class LaunchPlan {
  /** From `"name" runs with:`. They are literal, and win over the configuration. */
  overrides: Variables = {};
  readonly #options: ServiceOptions;
  readonly #context: ResourceContext;
  readonly #written: Readonly<Record<string, string | null>>;

  constructor(options: ServiceOptions, context: ResourceContext) {
    this.#options = options;
    this.#context = context;
    const purpose = `the env file (${context.declaration.place('env_file')})`;
    const fromFiles = (options.env_file ?? [])
      .map(({ path, required }) => ({ path: context.path(path), required }))
      .filter(({ path, required }) => required || existsSync(path))
      .map(({ path }) => readEnvFile(path, context.config.variables, { references: true, purpose }));
    this.#written = Object.assign({}, ...fromFiles, options.environment);
  }

  get references(): Reference[] {
    const { command, entrypoint, prepare, ready, reset } = this.#options;
    return referencesIn([command, entrypoint, prepare, ready, reset, this.#written]);
  }

  words(command: readonly string[], reader: Reader): string[] {
    return command.map((word) => this.#context.resolve(word, reader));
  }

  /** A command on this machine that has the tester's environment, and not the service's. */
  beside(command: readonly string[], inContainer: boolean): ProcessLaunch {
    const { config, path } = this.#context;
    const cwd = inContainer ? config.directory : path(this.#options.working_dir ?? '.');
    return { command: this.words(command, 'tester'), cwd, environment: config.variables };
  }

  forProcess(): ProcessLaunch {
    const { config, site, path } = this.#context;
    const { entrypoint = [], command = [], working_dir = '.', stop_signal, stop_grace_period } = this.#options;
    const environment = { ...config.variables, ...this.#environment('process') };
    return {
      command: this.words([...entrypoint, ...command], 'process'),
      cwd: path(working_dir),
      environment: withoutProxyFor([LOOPBACK, 'localhost', site.hostFor('process'), site.testerAddress], environment),
      stopSignal: stop_signal,
      gracePeriod: stop_grace_period,
    };
  }

  /** For a service that the user runs, as a process whatever it is otherwise. `own` is what their shell lacks. */
  forUser(): ProcessLaunch & { readonly own: Variables } {
    const launch = this.forProcess();
    const declared = this.#environment('process');
    if (isContainer(this.#options))
      return { ...launch, cwd: this.#context.path(this.#options.build?.context ?? '.'), own: declared };
    const added = Object.entries(launch.environment as Variables).filter(
      ([name, value]) => value !== process.env[name],
    );
    return { ...launch, own: { ...Object.fromEntries(added), ...declared } };
  }

  forContainer(): ContainerLaunch {
    const { entrypoint, command, working_dir, stop_signal, stop_grace_period } = this.#options;
    return {
      command: command && this.words(command, 'container'),
      entrypoint: entrypoint && this.words(entrypoint, 'container'),
      environment: this.#environment('container'),
      workingDir: working_dir,
      stopSignal: stop_signal,
      gracePeriod: stop_grace_period,
    };
  }

  /** All that can differ between two launches. Every reset asks for it. */
  signature(reader: Reader): string {
    const { entrypoint = [], command = [] } = this.#options;
    return JSON.stringify([this.words([...entrypoint, ...command], reader), this.#environment(reader)]);
  }

  #environment(reader: Reader): Variables {
    return { ...resolveEnvironment(this.#written, reader, this.#context), ...this.overrides };
  }
}

/** Programs disagree on which spelling they read, so both are set. */
function withoutProxyFor(hosts: readonly string[], environment: Variables): Variables {
  const already = [environment.NO_PROXY, environment.no_proxy]
    .flatMap((list) => list?.split(',') ?? [])
    .filter(Boolean);
  // Most programs honour "*" only when it stands alone.
  const list = already.includes('*') ? '*' : [...new Set([...already, ...hosts])].join(',');
  return { ...environment, NO_PROXY: list, no_proxy: list };
}
