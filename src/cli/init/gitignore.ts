import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { readForEditing } from './edit-file.ts';
import type { Change } from './plan.ts';

const path = '.gitignore';
const IGNORED = ['node_modules/', 'reports/'];

export function planGitignore(folder: string): Change {
  if (!existsSync(join(folder, path))) return { path, action: 'created', text: `${IGNORED.join('\n')}\n` };
  const { text, restore } = readForEditing(join(folder, path));
  const present = text.split('\n').map((line) => `${line.trim().replace(/^(\*\*)?\/|\/\**$/g, '')}/`);
  const missing = IGNORED.filter((line) => !present.includes(line));
  if (missing.length === 0) return { path, action: 'kept' };
  const edited = `${text}${text === '' || text.endsWith('\n') ? '' : '\n'}${missing.join('\n')}\n`;
  return { path, action: 'updated', text: restore(edited), detail: missing.join(', ') };
}
