import type { Declaration } from '../config/config.ts';
import { containerKeys, isContainer } from '../config/container-keys.ts';
import { START_KEYS } from '../config/remote.ts';
import type { ServiceOptions } from '../config/service-keys.ts';
import type { ResourceContext } from '../resource/resource.ts';
import type { PortSpec } from '../runtimes/runtime.ts';

export type Placement = 'process' | 'container' | 'url';

/** Decides where a service runs, and refuses keys that would be silently ignored there. */
export function placementOf(options: ServiceOptions, declaration: Declaration): Placement {
  const refuse = (keys: readonly string[], problem: string): void => {
    const key = keys.find((candidate) => declaration.raw[candidate] !== undefined);
    if (key) throw declaration.error([key], `${problem}. Remove it (in an overlay, set it to null)`);
  };
  if (options.reset && !options.reset.http === !options.reset.command) {
    throw declaration.error(['reset'], 'needs exactly one of "http" and "command"');
  }
  if (options.url !== undefined) {
    refuse(START_KEYS, 'has no effect beside "url", as Coldframe does not start such a service');
    if (options.stateful && !options.reset) {
      throw declaration.error(['stateful'], 'needs "reset" beside "url", as Coldframe cannot restart such a service');
    }
    return 'url';
  }
  refuse(['grpc_url'], 'has no effect without "url"');
  if (isContainer(options)) return 'container';
  refuse(Object.keys(containerKeys), 'has no effect on a process');
  if (!options.command && !options.entrypoint) throw declaration.error([], 'needs one of "command", "image" and "url"');
  return 'process';
}

export function portSpecs(options: ServiceOptions, placement: Placement, context: ResourceContext): PortSpec[] {
  const { declaration } = context;
  if (options.port && options.ports) throw declaration.error(['port'], 'cannot go together with "ports"');
  const key = options.port ? 'port' : 'ports';
  const written = options.port
    ? [{ name: `${options.port}`, target: options.port, published: options.port }]
    : options.ports;
  return (written ?? []).map(({ published, ...port }) => {
    if (placement === 'process' && published && published !== port.target) {
      throw declaration.error([key], `maps ${published} to ${port.target}, which only a container can do`);
    }
    const fixed = placement === 'process' ? port.target : published;
    if (fixed) context.refuseParallel(key, `port ${fixed} is fixed, and every lane would need it`);
    return { ...port, fixed };
  });
}
