import type { ImageInspectInfo } from 'dockerode';

/** s6-overlay and systemd refuse to run as anything but the first process. */
const OWN_INIT = /^(\/usr)?(\/sbin)?\/init$|\/systemd$/;

type Words = string | readonly string[] | null;

/** The kernel spares a first process every signal that it has no handler for, so each stop would wait and then kill. */
export function suitsInit(
  { Config }: ImageInspectInfo,
  { entrypoint, command }: { readonly entrypoint?: Words; readonly command?: Words },
): boolean {
  const program = firstOf(entrypoint ?? Config?.Entrypoint) || firstOf(command ?? Config?.Cmd);
  return !OWN_INIT.test(program);
}

function firstOf(words: Words | undefined): string {
  return (typeof words === 'string' ? words.split(' ') : words)?.[0] ?? '';
}
