import { existsSync, mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { ColdframeError } from '../../errors/coldframe-error.ts';
import { displayPath } from '../../files/display-path.ts';
import { readText } from '../../files/read-text.ts';
import type { ResourceContext } from '../../resource/resource.ts';
import { fateOf, ownerMark } from '../../runtimes/janitor/owner.ts';

const HEAD = '# Written for COLDFRAME_ATTACH, and removed at the end of the run';

/** An attached service's variables, at a path that is the same in every run, so that a debugger's settings can name it. */
export class AttachEnvFile {
  readonly path: string;
  readonly #context: ResourceContext;
  #forget: (() => void) | undefined;

  constructor(context: ResourceContext) {
    this.#context = context;
    this.path = join(context.cacheDirectory, 'attach', `${context.name}.env`);
  }

  write(variables: Readonly<Record<string, string>>): void {
    const { janitor, notice, name: service } = this.#context;
    if (!this.#forget && existsSync(this.path)) {
      const owner = /\((\w+)\)/.exec(readText(this.path))?.[1] ?? '';
      if (fateOf(owner) === 'alive') {
        throw new ColdframeError(
          `another run has attached "${service}", and uses ${displayPath(this.path)}. End it first.`,
        );
      }
    }
    const lines = Object.entries(variables).map(([name, value]) => {
      if (!/^[A-Za-z_]\w*$/.test(name)) notice(`A shell cannot set "${name}" from ${displayPath(this.path)}.`);
      if (!value.includes("'")) return `${name}='${value}'`;
      // Node and VS Code know no escapes, and a shell needs them.
      if (/["\\$`]/.test(value)) notice(`Only a shell reads "${name}" rightly from ${displayPath(this.path)}.`);
      return `${name}="${value.replace(/["\\$`]/g, '\\$&')}"`;
    });
    this.#forget ??= janitor.watch({ kind: 'folder', path: this.path });
    mkdirSync(dirname(this.path), { recursive: true, mode: 0o700 });
    const draft = `${this.path}.${process.pid}`;
    writeFileSync(draft, `${[`${HEAD} (${ownerMark()}).`, ...lines].join('\n')}\n`, { mode: 0o600 });
    renameSync(draft, this.path);
  }

  remove(): void {
    if (!this.#forget) return;
    rmSync(this.path, { force: true });
    this.#forget();
    this.#forget = undefined;
  }
}
