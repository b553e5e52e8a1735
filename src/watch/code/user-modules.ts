import Module, { createRequire } from 'node:module';
import { isModuleNamespaceObject } from 'node:util/types';
import { MessageChannel, receiveMessageOnPort } from 'node:worker_threads';
import { reach } from '../reach.ts';
import { type Import, initialize, type Kept, resolve } from './import-hooks.ts';
import { type Origin, originOf } from './origin.ts';

const { cache } = createRequire(import.meta.url);

/** Knows which of the user's files have imported which, at any time in this process, and has Node load them anew. */
export class UserModules {
  readonly #channel = new MessageChannel();
  readonly #imports = new Map<string, Set<string>>();

  /** Sees only what is loaded from now on. */
  constructor() {
    const { port2 } = this.#channel;
    // Before Node 24, hooks in the main thread do not work together with those of the TypeScript loader.
    if (Number.parseInt(process.versions.node, 10) < 24) {
      Module.register(new URL('./import-hooks.js', import.meta.url), { data: port2, transferList: [port2] });
      return;
    }
    initialize(port2);
    (Module as unknown as { registerHooks(hooks: object): void }).registerHooks({ resolve });
  }

  /** The user's files that any of these has loaded, with those that they import in turn. */
  loadedBy(...origins: Origin[]): Set<string> {
    this.#catchUp();
    const importers = [...this.#imports.keys()].filter((path) => origins.includes(originOf(path)));
    const next = (path: string): string[] => this.#importsOf(path, 'user');
    return reach(importers.flatMap(next), next);
  }

  get all(): Set<string> {
    return this.loadedBy('coldframe', 'single', 'package', 'user');
  }

  /** These, and the user's files that are joined to them by imports in either direction. */
  joinedTo(paths: Iterable<string>): Set<string> {
    const all = [...this.all];
    return reach(paths, (path) => [
      ...this.#importsOf(path, 'user'),
      ...all.filter((other) => this.#imports.get(other)?.has(path)),
    ]);
  }

  /** ES modules that came by `require()`, which no hook can rename. */
  get requiredAsEsm(): string[] {
    return [...this.#withPackages()]
      .flatMap((path) => cache[path]?.children ?? [])
      .filter(({ filename, exports }) => isReloaded(filename) && isModuleNamespaceObject(exports))
      .map(({ filename }) => filename);
  }

  /** The next import of one of the user's files loads it anew, with the packages that it imports. */
  forget(except: ReadonlySet<string>): void {
    this.#channel.port1.postMessage([...except] satisfies Kept);
    for (const path of this.#withPackages()) {
      // Neither a native addon nor a required ES module can be loaded twice.
      if (!except.has(path) && !path.endsWith('.node') && !isModuleNamespaceObject(cache[path]?.exports))
        delete cache[path];
    }
  }

  #withPackages(): Set<string> {
    return reach(this.all, (path) => [...(this.#imports.get(path) ?? [])].filter(isReloaded));
  }

  #importsOf(path: string, origin: Origin): string[] {
    return [...(this.#imports.get(path) ?? [])].filter((imported) => originOf(imported) === origin);
  }

  #catchUp(): void {
    const { port1 } = this.#channel;
    const add = ([importer, imported]: Import): void =>
      void this.#imports.set(importer, (this.#imports.get(importer) ?? new Set()).add(imported));
    for (let told = receiveMessageOnPort(port1); told; told = receiveMessageOnPort(port1)) add(told.message);
    for (const [path, module] of Object.entries(cache)) {
      for (const { filename } of module?.children ?? []) if (filename) add([path, filename]);
    }
  }
}

function isReloaded(path: string): boolean {
  return ['user', 'package'].includes(originOf(path));
}
