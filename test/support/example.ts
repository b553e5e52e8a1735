import { readFileSync, writeFileSync } from 'node:fs';
import { EXAMPLE_FILES } from '../../scripts/example-files.js';
import { project } from './project.ts';

/** A copy of the checkout's own suite and its service, which a test may break. */
export function example() {
  const copy = project()
    .copy(...EXAMPLE_FILES)
    .link('nodemailer');
  copy.replace = (file, before, after) => {
    const text = readFileSync(copy.path(file), 'utf8');
    if (!text.includes(before)) throw new Error(`${file} no longer holds: ${before}`);
    writeFileSync(copy.path(file), text.replace(before, after));
    return copy;
  };
  return copy;
}
