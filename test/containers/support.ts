import { execFile, execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { beforeAll } from 'vitest';
import { describeWith, needs } from '../support/needs.ts';
import { ROOT } from '../support/project.ts';

export const BUSYBOX = 'coldframe.test/busybox';
export const NODE = 'coldframe.test/node';

/** A suite on the private engine, with the named images of .ci/base-images. */
export function describeOnEngine(name, images, body, moreNeeds = []) {
  describeWith([needs.engine(), ...moreNeeds], name, () => {
    beforeAll(() => void execFileSync(join(ROOT, '.ci/base-images'), images));
    body();
  });
}

export async function docker(...args) {
  return (await promisify(execFile)('docker', args)).stdout.trim();
}

/** The names of the containers, networks and volumes that carry a label. */
export async function labelled(label) {
  const list = (...args) => docker(...args, '--filter', `label=${label}`);
  const lists = await Promise.all([
    list('ps', '--all', '--format', '{{.Names}}'),
    list('network', 'ls', '--format', '{{.Name}}'),
    list('volume', 'ls', '--quiet'),
  ]);
  return lists.flatMap((names) => names.split('\n')).filter(Boolean);
}

export function laneIdOf(lane, service) {
  return lane.resource(service).context.laneId;
}

export async function get(url) {
  const response = await fetch(url, { headers: { connection: 'close' } });
  return (await response.text()).trim();
}

/** Runs a shell line in a service's container, and returns its output. */
export async function inside(lane, service, line) {
  const { output } = await lane
    .resource(service)
    .supervisor.instance.run(['sh', '-c', line], AbortSignal.timeout(30_000));
  return output;
}
