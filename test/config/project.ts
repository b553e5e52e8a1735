import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { afterAll } from 'vitest';
import { loadConfig } from '../../src/config/load.ts';
import { ColdframeError } from '../../src/errors/coldframe-error.ts';

const root = mkdtempSync(join(tmpdir(), 'coldframe config é '));
afterAll(() => rmSync(root, { recursive: true }));

/** Writes the files into environments/ of a new project, and returns that folder. */
export function write(files) {
  const directory = join(mkdtempSync(join(root, 'project-')), 'environments');
  mkdirSync(directory);
  for (const [name, content] of Object.entries(files)) writeFileSync(join(directory, name), content);
  return directory;
}

export function load(yaml, { files = {}, ...options } = {}) {
  return loadConfig({ env: {}, cwd: dirname(write({ 'coldframe.yml': yaml, ...files })), ...options });
}

export function short(text) {
  return text.replaceAll(root, '').replace(/\/project-\w+\/environments\//g, '');
}

/** The message of the ColdframeError that the action must throw, with bare file names. */
export function refusal(action) {
  try {
    action();
  } catch (error) {
    if (error instanceof ColdframeError) return short(error.message);
    throw error;
  }
  throw new Error('It was accepted.');
}
