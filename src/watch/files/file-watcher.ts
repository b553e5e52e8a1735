import { type FSWatcher, watch } from 'chokidar';
import type { Change } from './echoes.ts';
import type { FileMap } from './file-map.ts';

/** Watches what a map says, and follows when the map is replaced. */
export class FileWatcher {
  readonly #onChange: (change: Change) => void;
  readonly #onError: (error: unknown) => void;
  #map: FileMap | undefined;
  #watcher: FSWatcher | undefined;
  #roots = '';

  constructor(onChange: (change: Change) => void, onError: (error: unknown) => void) {
    this.#onChange = onChange;
    this.#onError = onError;
  }

  /** Returns when every file is watched. With `anew`, folders that were left out are looked at again. */
  async follow(map: FileMap, { anew = false } = {}): Promise<void> {
    this.#map = map;
    const { roots } = map;
    if (!anew && roots.join('\n') === this.#roots) return;
    this.#roots = roots.join('\n');
    const watcher = watch(roots, {
      ignoreInitial: true,
      // It would hold back every deletion, to see whether the file returns.
      atomic: false,
      ignored: (path, stats) => !roots.includes(path) && !this.#map?.isWatched(path, stats?.isDirectory()),
    });
    watcher.on('error', this.#onError).on('all', (event, path) => {
      if (!event.endsWith('Dir')) this.#onChange({ path, time: Date.now(), isNewOrGone: event !== 'change' });
    });
    await new Promise<void>((ready) => watcher.once('ready', ready));
    // Only now, so that no change falls between the two.
    await this.close();
    this.#watcher = watcher;
  }

  async close(): Promise<void> {
    await this.#watcher?.close();
  }
}
