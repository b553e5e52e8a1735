import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { type ParseError, parse } from 'jsonc-parser';
import { readForEditing, setInJson } from './edit-file.ts';
import type { Change } from './plan.ts';

const path = '.vscode/settings.json';

/** For the Cucumber extension. The built-in steps are read from the package, so they follow its upgrades. */
const GLOBS = {
  'cucumber.features': ['features/**/*.feature'],
  'cucumber.glue': [
    'step-definitions/**/*.ts',
    'support/**/*.ts',
    'node_modules/coldframe/dist/editor/built-in-steps.js',
  ],
};

export function planEditorSettings(folder: string): Change {
  const wanted = JSON.stringify(GLOBS, null, 2);
  if (!existsSync(join(folder, path))) return { path, action: 'created', text: `${wanted}\n` };
  const { text, restore } = readForEditing(join(folder, path));
  const edited = withGlobs(text);
  if (edited === undefined) {
    return { path, action: 'kept', byHand: [`it could not be read as settings. For step completion, add:\n${wanted}`] };
  }
  if (edited === text) return { path, action: 'kept' };
  return { path, action: 'updated', text: restore(edited), detail: Object.keys(GLOBS).join(', ') };
}

function withGlobs(text: string): string | undefined {
  const errors: ParseError[] = [];
  const settings: unknown = parse(text, errors, { allowTrailingComma: true, allowEmptyContent: true });
  if (settings === undefined && errors.length === 0) return withGlobs(`${text}${text && '\n'}{}\n`);
  if (errors.length > 0 || typeof settings !== 'object' || !settings || Array.isArray(settings)) return undefined;
  let edited = text;
  for (const [key, globs] of Object.entries(GLOBS)) {
    const present: unknown = Reflect.get(settings, key);
    // New entries go first, where they cannot come between a line and the comment that follows it.
    if (present === undefined) edited = setInJson(edited, [key], globs, { getInsertionIndex: () => 0 });
    else if (!Array.isArray(present)) return undefined;
    else {
      for (const glob of globs.filter((each) => !present.includes(each)).reverse()) {
        edited = setInJson(edited, [key, 0], glob, { isArrayInsertion: true });
      }
    }
  }
  return edited;
}
