import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { ColdframeError, indent, messageOf } from '../../errors/coldframe-error.ts';

/** What `init` does about one file. */
export interface Change {
  /** From the project's folder. */
  readonly path: string;
  readonly action: 'created' | 'updated' | 'kept';
  /** The whole new text, unless the file is kept. */
  readonly text?: string;
  /** What was added to it. */
  readonly detail?: string;
  /** What the user must now do, since the file was not ours to change. */
  readonly byHand?: readonly string[];
}

export type Plan = readonly Change[];

export function applyPlan(plan: Plan, folder: string): void {
  for (const { path, action, text } of plan) {
    if (text === undefined) continue;
    const file = join(folder, path);
    try {
      mkdirSync(dirname(file), { recursive: true });
      writeFileSync(file, text, { flag: action === 'created' ? 'wx' : 'w' });
    } catch (error) {
      throw new ColdframeError(`Cannot write ${path}: ${messageOf(error)}\nMend that, and run "coldframe init" again.`);
    }
  }
}

export function tellPlan(plan: Plan): string {
  const done = plan.map(({ action, path, detail }) => `${action.padEnd(8)} ${path}${detail ? ` (${detail})` : ''}`);
  const todo = plan.flatMap(({ path, byHand = [] }) => byHand.map((task) => `- ${indent(`${path}: ${task}`).trim()}`));
  return [
    done.join('\n'),
    ...(todo.length > 0 ? [['To do by hand:', ...todo].join('\n')] : []),
    'Next: npm install && npm run acceptance',
  ].join('\n\n');
}
