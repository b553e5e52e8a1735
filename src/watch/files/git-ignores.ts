import { existsSync, statSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import ignore, { type Ignore } from 'ignore';
import { readText } from '../../files/read-text.ts';

/** Reads .gitignore files as git does, and needs no git. */
export class GitIgnores {
  readonly #rules = new Map<string, readonly { folder: string; patterns: Ignore }[]>();

  has(path: string, isFolder = statSync(path, { throwIfNoEntry: false })?.isDirectory()): boolean {
    let isIgnored = false;
    for (const { folder, patterns } of this.#rulesIn(dirname(path))) {
      const name = relative(folder, path).replaceAll(sep, '/') + (isFolder ? '/' : '');
      const { ignored, unignored } = patterns.test(name);
      if (ignored || unignored) isIgnored = ignored;
    }
    return isIgnored;
  }

  /** From the top of the repository down. */
  #rulesIn(folder: string): readonly { folder: string; patterns: Ignore }[] {
    const known = this.#rules.get(folder);
    if (known) return known;
    const isTop = existsSync(join(folder, '.git')) || dirname(folder) === folder;
    const file = join(folder, '.gitignore');
    const own = existsSync(file)
      ? [{ folder, patterns: ignore({ allowRelativePaths: true }).add(readText(file)) }]
      : [];
    // A project that is itself ignored, as under a home folder kept in git, goes by its own rules alone.
    const standsAlone = isTop || (folder === process.cwd() && this.has(folder, true));
    const rules = [...(standsAlone ? [] : this.#rulesIn(dirname(folder))), ...own];
    this.#rules.set(folder, rules);
    return rules;
  }
}
