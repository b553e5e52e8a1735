export type DeedKind = 'action' | 'condition';

/** What a simulation puts around each action and condition. In a Cucumber scenario there is none. */
export interface Meter {
  measure<T>(kind: DeedKind, name: string, work: () => Promise<T>): Promise<T>;
}
