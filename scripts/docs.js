// Writes docs/steps.md from the step definitions. With --check, only tells whether it is current.
import { readFileSync, writeFileSync } from 'node:fs';
import 'tsx/esm';

const { otherForms, showNotation } = await import('../src/cucumber/reference.ts');
const { stepGroups } = await import('../src/cucumber/steps/index.ts');

const PAGE = 'docs/steps.md';

const describe = (step) =>
  [
    `### \`${showNotation(step)}\``,
    [step.summary, ...otherForms(step)].join(' '),
    `\`\`\`gherkin\n${step.example}\n\`\`\``,
  ].join('\n\n');

const links = Object.keys(stepGroups).map((name) => `[${name}](#group-${name.toLowerCase()})`);
const page = `${[
  '<!-- Written by `npm run docs` from scripts/steps-head.md and src/cucumber/steps/. Edit those. -->',
  readFileSync('scripts/steps-head.md', 'utf8').trim(),
  `The groups are ${links.join(', ')}.`,
  ...Object.entries(stepGroups).flatMap(([name, steps]) => [`## Group \`${name}\``, ...steps.map(describe)]),
].join('\n\n')}\n`;

if (!process.argv.includes('--check')) writeFileSync(PAGE, page);
else if (readFileSync(PAGE, 'utf8') !== page) {
  console.error(`${PAGE} is out of date. Run: npm run docs`);
  process.exitCode = 1;
}
