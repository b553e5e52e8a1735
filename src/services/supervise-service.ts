import { attachedNames, NO_LIMIT } from '../config/attach.ts';
import { LOOPBACK } from '../network/address.ts';
import type { ResourceContext } from '../resource/resource.ts';
import { titleOf } from '../resource/title.ts';
import { ProcessRuntime } from '../runtimes/process/process-runtime.ts';
import type { PortSpec, Runtime } from '../runtimes/runtime.ts';
import { Supervisor } from '../runtimes/supervisor.ts';
import { AttachedRuntime } from './attach/attached-runtime.ts';
import { attachedChecks } from './attach/ready.ts';
import type { LaunchPlan } from './launch.ts';
import { type CheckedService, readyChecks } from './ready-checks.ts';

export function readyTimeoutOf({ options }: CheckedService): number | undefined {
  return options.ready?.findLast(({ timeout }) => timeout !== undefined)?.timeout;
}

export function superviseService(
  service: CheckedService,
  ports: readonly PortSpec[],
  plan: LaunchPlan,
  context: ResourceContext,
): Supervisor {
  const { declaration, journal, config } = context;
  const attached = attachedNames(config.variables);
  const isAttached = attached.includes(declaration.name);
  return new Supervisor({
    name: declaration.name,
    title: titleOf(declaration),
    place: declaration.place(),
    runtime: isAttached ? new AttachedRuntime(ports, plan, context) : runtimeFor(service, ports, plan, context),
    ready: isAttached ? attachedChecks(service) : readyChecks(service),
    // The start of any service may call the one that is at a breakpoint.
    readyTimeout: attached.length > 0 ? NO_LIMIT : (readyTimeoutOf(service) ?? config.settings.timeouts.ready),
    journal,
    journalLogs: !service.options.ignore_logs,
  });
}

function runtimeFor(
  service: CheckedService,
  ports: readonly PortSpec[],
  plan: LaunchPlan,
  context: ResourceContext,
): Runtime {
  const { containers, declaration, site, janitor } = context;
  if (containers && service.placement === 'container') {
    return containers.runtime({
      lane: context,
      declaration,
      options: service.options,
      ports,
      launch: () => plan.forContainer(),
    });
  }
  return new ProcessRuntime(
    {
      ports,
      hostFor: (reader) => (reader === 'container' ? site.hostFor(reader) : LOOPBACK),
      launch: () => plan.forProcess(),
    },
    janitor,
  );
}
