import { existsSync, mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { ColdframeError, messageOf } from '../../errors/coldframe-error.ts';
import { readBytes } from '../../files/read-text.ts';
import type { Addresses } from './addresses.ts';

const HEAD = '# Written by "coldframe up", and removed when it stops.';

/** The addresses as variables. A script can wait for the file: it appears whole, once the system is ready. */
export class EnvFile {
  readonly #path: string;
  #isWritten = false;

  constructor(path: string) {
    this.#path = path;
    if (!existsSync(path)) return;
    if (!readBytes(path).toString().startsWith(HEAD)) {
      throw new ColdframeError(`${path} exists, and "coldframe up" did not write it. Give --write-env another path.`);
    }
    // A killed run left it, and its addresses are dead.
    rmSync(path);
  }

  write(addresses: Addresses): void {
    const lines = Object.entries(addresses).flatMap(([name, values]) =>
      Object.entries(values).map(([key, value]) => `${variableName(`${name}_${key}`)}=${quote(value)}`),
    );
    const draft = `${this.#path}.${process.pid}`;
    try {
      mkdirSync(dirname(this.#path), { recursive: true });
      // A database's URL may hold a password.
      writeFileSync(draft, `${[HEAD, ...lines].join('\n')}\n`, { mode: 0o600 });
      renameSync(draft, this.#path);
    } catch (error) {
      throw new ColdframeError(`Cannot write ${this.#path} (--write-env): ${messageOf(error)}`);
    }
    this.#isWritten = true;
  }

  remove(): void {
    if (this.#isWritten) rmSync(this.#path, { force: true });
  }
}

function variableName(text: string): string {
  return text.toUpperCase().replace(/\W/g, '_').replace(/^\d/, '_$&');
}

/** In a way that a shell and an env file read alike. */
function quote(value: string): string {
  return value.includes("'") ? `"${value.replace(/["\\$`]/g, '\\$&')}"` : `'${value}'`;
}
