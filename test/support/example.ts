import { readFileSync, writeFileSync } from 'node:fs';
import { project } from './project.ts';

/** A copy of the checkout's own suite and its service, which a test may break. */
export function example() {
  const copy = project()
    .copy(
      'actions',
      'features',
      'step-definitions',
      'support',
      'mocks',
      'environments',
      'examples/rides',
      'cucumber.js',
    )
    .link('nodemailer');
  copy.replace = (file, before, after) => {
    const text = readFileSync(copy.path(file), 'utf8');
    if (!text.includes(before)) throw new Error(`${file} no longer holds: ${before}`);
    writeFileSync(copy.path(file), text.replace(before, after));
    return copy;
  };
  return copy;
}
