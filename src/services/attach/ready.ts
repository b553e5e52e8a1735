import type { ReadyCheck } from '../../runtimes/readiness/check.ts';
import { tcpCheck } from '../../runtimes/readiness/tcp.ts';
import { type CheckedService, readyChecks } from '../ready-checks.ts';

/** Its ports, and those of its checks that need neither its output, nor its exit code, nor its container. */
export function attachedChecks(service: CheckedService): ReadyCheck[] {
  const { options, placement, portNames } = service;
  const ready = options.ready?.map(({ tcp, http, grpc, command, output }) => ({
    tcp,
    http,
    grpc,
    ...(placement === 'process' && { command, output }),
  }));
  const rest = readyChecks({ ...service, options: { ...options, ready, healthcheck: undefined } });
  return [...portNames.map(tcpCheck), ...(rest as ReadyCheck[])];
}
