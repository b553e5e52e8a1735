import { readFileSync } from 'node:fs';
import { SaxesParser } from 'saxes';

/** Each test case's `{ failure, error, … }` texts by name. Throws unless the file is well-formed XML. */
export function junitCases(file) {
  const cases = {};
  const parser = new SaxesParser();
  let current;
  let tag;
  parser.on('opentag', ({ name, attributes }) => {
    tag = current && name;
    if (tag) current[tag] = '';
    if (name !== 'testcase') return;
    current = {};
    cases[attributes.name] = current;
  });
  parser.on('text', (text) => {
    if (tag) current[tag] += text;
  });
  parser.on('closetag', ({ name }) => {
    tag = undefined;
    if (name === 'testcase') current = undefined;
  });
  parser.write(readFileSync(file, 'utf8')).close();
  return cases;
}
