import { ColdframeError, indent } from '../errors/coldframe-error.ts';
import { networkReason } from '../network/listen.ts';
import type { ResourceContext } from '../resource/resource.ts';
import { runCommand } from '../runtimes/process/run-command.ts';
import { httpCheck } from '../runtimes/readiness/http.ts';
import { describeExit } from '../runtimes/runtime.ts';
import { formatDuration } from '../time/duration.ts';
import type { Service } from './service.ts';

/** Clears a running service's state by the request or command in its `reset` key. */
export async function softReset(service: Service, context: ResourceContext): Promise<void> {
  const timeout = context.config.settings.timeouts.request;
  const signal = AbortSignal.timeout(timeout);
  const { http, command } = service.options.reset ?? {};
  try {
    if (http) await byRequest(service, http, signal);
    if (command) await byCommand(service, command, context, signal);
  } catch (error) {
    const reason = signal.aborted ? `it took more than ${formatDuration(timeout)}` : networkReason(error);
    const output = service.supervisor ? `\n${indent(service.supervisor.output.describe())}` : '';
    throw new ColdframeError(
      `The reset of service "${service.name}" failed (${context.declaration.place('reset')}): ${reason}${output}`,
    );
  }
}

async function byRequest(service: Service, request: string, signal: AbortSignal): Promise<void> {
  const [method = '', path] = request.split(' ');
  const check = httpCheck({ method, tls: service.tls(), url: () => service.httpUrl() + path });
  await check({ address: service.address('tester') }).attempt(signal);
}

async function byCommand(
  service: Service,
  command: string[],
  context: ResourceContext,
  signal: AbortSignal,
): Promise<void> {
  const { supervisor, plan } = service;
  const result = supervisor?.instance
    ? await supervisor.instance.run(plan.words(command, supervisor.runtime.reader), signal)
    : await runCommand(plan.beside(command, false), context.janitor, signal);
  if (result.code !== 0) throw new Error(`it ${describeExit(result)}\n${indent(result.output)}`);
}
