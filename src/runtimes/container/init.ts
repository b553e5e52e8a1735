import type { ImageInspectInfo } from 'dockerode';
import type { Engine } from './engine/engine.ts';

/** s6-overlay and systemd refuse to run as anything but the first process. */
const OWN_INIT = /^(\/usr)?(\/sbin)?\/init$|\/systemd$/;

export function firstProgram({ Config }: ImageInspectInfo): string {
  return [Config?.Entrypoint ?? Config?.Cmd ?? []].flat()[0] ?? '';
}

/** The kernel spares a first process every signal that it has no handler for, so each stop would wait and then kill. */
export function suitsInit({ info }: Engine, program: string): boolean {
  return Boolean(info.InitBinary) && !OWN_INIT.test(program);
}
