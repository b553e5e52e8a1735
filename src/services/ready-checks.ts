import type { Declaration } from '../config/config.ts';
import { hasHealthcheck } from '../config/container-keys.ts';
import type { WrittenCheck } from '../config/ready-keys.ts';
import type { ServiceOptions } from '../config/service-keys.ts';
import { suggest } from '../errors/nearest.ts';
import type { ReadyCheck } from '../runtimes/readiness/check.ts';
import { commandCheck } from '../runtimes/readiness/command.ts';
import { healthCheck } from '../runtimes/readiness/healthcheck.ts';
import { httpCheck } from '../runtimes/readiness/http.ts';
import { logCheck } from '../runtimes/readiness/log.ts';
import { tcpCheck } from '../runtimes/readiness/tcp.ts';
import { grpcCheck } from './grpc-check.ts';
import type { Location } from './location.ts';
import type { Placement } from './placement.ts';
import type { TlsMaterial } from './tls.ts';

export interface CheckedService {
  readonly options: ServiceOptions;
  readonly declaration: Declaration;
  readonly placement: Placement;
  readonly location: Location;
  /** Its TCP ports. */
  readonly portNames: readonly string[];
  tls(): TlsMaterial;
  words(command: readonly string[]): string[];
}

/** From the `ready` key to the checks that it asks for. */
export function readyChecks(service: CheckedService): ReadyCheck[] | 'exit' {
  const written = service.options.ready ?? [];
  const checks = written.flatMap((check) => checksOf(check, service));
  if (!written.some(({ exit }) => exit)) return checks.length > 0 ? checks : defaultChecks(service);
  needsOwnInstance('exit', service);
  if (checks.length > 0) throw service.declaration.error(['ready'], 'cannot have other checks beside "exit"');
  return 'exit';
}

function defaultChecks({ options, portNames, placement }: CheckedService): ReadyCheck[] {
  // The port of `grpc_url` may be on another host.
  if (placement === 'url') return portNames.slice(0, 1).map(tcpCheck);
  return hasHealthcheck(options) ? [healthCheck] : portNames.map(tcpCheck);
}

function checksOf(written: WrittenCheck, service: CheckedService): ReadyCheck[] {
  const { tcp, http, grpc, log, command, healthcheck } = written;
  const { declaration, location } = service;
  if (written.times !== undefined && log === undefined) throw declaration.error(['ready', 'times'], 'goes with "log"');
  if (written.output !== undefined && !command) throw declaration.error(['ready', 'output'], 'goes with "command"');
  const checks: ReadyCheck[] = [];
  if (tcp !== undefined) {
    checks.push(...knownPorts('tcp', tcp === true ? undefined : tcp, service).map(tcpCheck));
  }
  if (http !== undefined) {
    const {
      path,
      port,
      method = 'GET',
      ...expected
    } = typeof http === 'string' ? { path: http, port: undefined } : http;
    knownPorts('http', port, service);
    checks.push((subject) =>
      httpCheck({ ...expected, method, tls: service.tls(), url: (address) => location.httpUrl(address, port) + path })(
        subject,
      ),
    );
  }
  if (grpc !== undefined) {
    const { service: name = '', port } =
      typeof grpc === 'object' ? grpc : { service: grpc === true ? '' : grpc, port: undefined };
    knownPorts('grpc', port, service);
    checks.push(grpcCheck(name, (address) => location.grpcTarget(address, port), service.tls));
  }
  if (log !== undefined) {
    needsOwnInstance('log', service);
    const { text, pattern, times } =
      typeof log === 'string' ? { text: log, pattern: undefined, times: undefined } : log;
    const expected = text ?? pattern;
    if (!expected || (text && pattern)) throw declaration.error(['ready', 'log'], 'needs one of "text" and "pattern"');
    checks.push(logCheck(expected, times ?? written.times ?? 1));
  }
  if (command) {
    needsOwnInstance('command', service);
    const { command: words, output } = Array.isArray(command) ? { command, output: written.output } : command;
    checks.push(commandCheck(() => service.words(words), output));
  }
  if (healthcheck) {
    if (service.placement !== 'container') throw declaration.error(['ready', 'healthcheck'], 'needs a container');
    checks.push(healthCheck);
  }
  return checks;
}

/** The named port, or all of them. */
function knownPorts(
  key: string,
  name: string | undefined,
  { portNames, declaration }: CheckedService,
): readonly string[] {
  if (portNames.length === 0) throw declaration.error(['ready', key], 'needs a port. Add "ports: { http: auto }"');
  if (name === undefined) return portNames;
  if (portNames.includes(name)) return [name];
  throw declaration.error(
    ['ready', key],
    `names the port "${name}", which is not in "ports". ${suggest(name, portNames)}`,
  );
}

function needsOwnInstance(key: string, { placement, declaration }: CheckedService): void {
  if (placement === 'url') throw declaration.error(['ready', key], 'cannot be checked on a service that has a "url"');
}
