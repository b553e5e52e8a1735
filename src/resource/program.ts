import { delimiter } from 'node:path';
import { ColdframeError } from '../errors/coldframe-error.ts';
import { findProgram } from '../files/find-program.ts';
import type { ResourceContext } from './resource.ts';
import { titleOf } from './title.ts';

export interface Installation {
  readonly linux: string;
  readonly macOS: string;
  readonly image: string;
}

export function lookFor(program: string, { config }: ResourceContext): string | undefined {
  // Packages put servers where only root's PATH looks.
  const folders = [
    config.variables.PATH ?? config.variables.Path,
    '/usr/sbin',
    '/usr/local/sbin',
    '/opt/homebrew/sbin',
  ];
  return findProgram(program, { path: folders.filter(Boolean).join(delimiter) });
}

export function requireProgram(program: string, how: Installation, context: ResourceContext): string {
  const found = lookFor(program, context);
  if (found) return found;
  throw notInstalled(`the program "${program}"`, how, context);
}

export function notInstalled(what: string, how: Installation, { declaration }: ResourceContext): ColdframeError {
  return new ColdframeError(
    `${titleOf(declaration)} (${declaration.place()}) needs ${what}, which was not found.\n` +
      `  Linux: ${how.linux}\n  macOS: ${how.macOS}\n` +
      `  Or add "image: ${how.image}" to run it as a container, or "url" to use a server that you have.`,
  );
}
