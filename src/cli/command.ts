import type { Command } from 'commander';
import type { ConfigOptions } from '../config/config.ts';
import { notEmpty } from './flag-values.ts';

/** An action sets `process.exitCode` to one of these. Throwing a ColdframeError gives `unusable`. */
export const EXIT = {
  passed: 0,
  /** Scenarios or checks failed. */
  failed: 1,
  /** Wrong usage, configuration or environment. */
  unusable: 2,
} as const;

/** The default export of a command's file: it gives the command its arguments, options and action. */
export type DefineCommand = (command: Command) => void;

export interface ConfigFlags {
  readonly config?: string;
  readonly env?: string;
}

export function withConfigFlags(command: Command): Command {
  return command
    .option('--config <file>', 'the configuration (default: COLDFRAME_CONFIG, or environments/coldframe.yml)', notEmpty)
    .option('--env <name>', 'the overlay to merge over it (default: COLDFRAME_ENV)', notEmpty);
}

export function configOptions({ config, env }: ConfigFlags): ConfigOptions {
  return { config, environment: env };
}
