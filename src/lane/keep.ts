import type { Config } from '../config/config.ts';
import { ColdframeError, indent } from '../errors/coldframe-error.ts';
import type { Member } from '../resource/registry.ts';
import type { LaneParts } from './assemble.ts';
import { referenceValues } from './resolve-reference.ts';

export function isKept({ variables }: Config): boolean {
  return /^(1|true)$/i.test(variables.COLDFRAME_KEEP ?? '');
}

export function refuseToKeepSeveral(config: Config): void {
  if (!isKept(config) || !config.variables.CUCUMBER_TOTAL_WORKERS) return;
  throw new ColdframeError('COLDFRAME_KEEP cannot go together with --parallel, whose workers end with the run.');
}

/**
 * Leaves the lane as it is, and keeps this process alive: mocks and embedded brokers live in it, and services are of
 * little use without them. When the process ends, the janitor removes everything.
 */
export function keepLane({ registry, containers, janitor, notice }: LaneParts): void {
  const members = registry.list();
  const width = Math.max(...members.map(({ declaration }) => declaration.name.length));
  const addresses = members.map((member) => `${member.declaration.name.padEnd(width)}  ${addressOf(member)}`.trimEnd());
  const lines = [
    'COLDFRAME_KEEP is set, so the lane stays as the run left it:',
    indent(addresses.join('\n')),
    ...(containers ? [`Its containers: docker ps --all --filter label=coldframe.lane=${janitor.laneId}`] : []),
    `To remove it, press Ctrl-C, or run: kill ${process.pid}`,
  ];
  notice(lines.join('\n'));
  setInterval(() => {}, 3_600_000);
}

function addressOf({ resource, declaration }: Member): string {
  try {
    const values = referenceValues(resource.endpoint?.('tester') ?? {});
    const ports = [...values]
      .filter(([key]) => key.startsWith('ports.'))
      .map(([key, port]) => `${key.slice(6)}: ${port}`);
    const address = values.get('url') ?? values.get('address') ?? '';
    // The password of a server that we started is needed to debug. The user's own stays out of the log.
    const shown = declaration.raw.url ? address.replace(/(\/\/[^:/@]*:)[^@]*@/, '$1***@') : address;
    return ports.length > 1 ? `${shown} (${ports.join(', ')})` : shown;
  } catch {
    return 'not started';
  }
}
