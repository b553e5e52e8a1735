import type { Effect } from './files/file-map.ts';

/** What the changes since the last run call for. */
export class Work {
  readonly paths = new Set<string>();
  readonly features = new Set<string>();
  readonly modules = new Set<string>();
  readonly changed = new Set<string>();
  afresh = false;
  everything = false;

  get isDue(): boolean {
    return this.everything || this.features.size > 0;
  }

  add(path: string, { afresh = false, isCode = false, changed = [], isFeature = false }: Effect): void {
    this.paths.add(path);
    if (isFeature) this.features.add(path);
    if (isCode) this.modules.add(path);
    for (const name of changed) this.changed.add(name);
    this.afresh ||= afresh;
    this.everything ||= !isFeature;
  }
}
