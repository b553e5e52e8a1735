import type { DefineCommand } from './command.ts';

interface Entry {
  readonly summary: string;
  load(): Promise<{ readonly default: DefineCommand }>;
}

/** A line for each command, in the order of the help. Only the one that is run is loaded. */
export const commands: Readonly<Record<string, Entry>> = {
  doctor: { summary: 'check the configuration and this machine', load: () => import('./doctor.ts') },
};
