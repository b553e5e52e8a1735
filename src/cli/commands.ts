import type { DefineCommand } from './command.ts';

interface Entry {
  readonly summary: string;
  load(): Promise<{ readonly default: DefineCommand }>;
}

/** A line for each command, in the order of the help. Only the one that is run is loaded. */
export const commands: Readonly<Record<string, Entry>> = {
  init: { summary: 'add a passing suite to this project', load: () => import('./init.ts') },
  steps: { summary: 'list the built-in steps, with examples', load: () => import('./steps.ts') },
  doctor: { summary: 'check the configuration and this machine', load: () => import('./doctor.ts') },
  up: { summary: 'start the system, and hold it until Ctrl-C', load: () => import('./up.ts') },
  watch: { summary: 'rerun scenarios on every save, on a warm system', load: () => import('./watch.ts') },
  clean: { summary: 'remove what dead runs left', load: () => import('./clean.ts') },
  fixtures: { summary: 'write fixture files from a database', load: () => import('./fixtures-dump.ts') },
  isolate: { summary: 'find flaky and order-dependent scenarios', load: () => import('./isolate.ts') },
  gate: { summary: 'decide a deploy by the scenarios of one service', load: () => import('./gate.ts') },
  simulate: { summary: 'send weighted, seeded traffic', load: () => import('./simulate.ts') },
  report: { summary: 'merge message files into one report', load: () => import('./report.ts') },
  coverage: { summary: 'list what a run never exercised', load: () => import('./coverage.ts') },
};
