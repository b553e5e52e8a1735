import type { Effect } from './file-map.ts';

/** What the changes since the last run call for. */
export class Work {
  readonly paths = new Set<string>();
  readonly features = new Set<string>();
  readonly changed = new Set<string>();
  reload = false;
  everything = false;

  get isDue(): boolean {
    return this.everything || this.features.size > 0;
  }

  add(path: string, { reload = false, changed = [], isFeature = false, isData = false }: Effect): void {
    const bearsOnAll = reload || isData || changed.length > 0;
    if (bearsOnAll || isFeature) this.paths.add(path);
    if (isFeature) this.features.add(path);
    for (const name of changed) this.changed.add(name);
    this.reload ||= reload;
    this.everything ||= bearsOnAll;
  }
}
