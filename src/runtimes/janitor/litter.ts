/** Something that must not outlive the run. */
export type Litter =
  | { readonly kind: 'process-group'; readonly pid: number; readonly signal: NodeJS.Signals }
  | { readonly kind: 'folder'; readonly path: string }
  /** The janitor imports `module` (a URL) and awaits its default export, called with `data`, which must be JSON. */
  | { readonly kind: 'task'; readonly module: string; readonly data: unknown };

/** One line on the janitor's standard input. Without `litter`, it withdraws the entry. */
export interface JanitorMessage {
  readonly id: number;
  readonly litter?: Litter;
}

/** Set on every process of a lane, so that one that left its process group can still be told as ours. */
export const LANE_VARIABLE = 'COLDFRAME_LANE';
