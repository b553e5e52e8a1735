import { expect, test } from 'vitest';
import { hintForStep } from '../../src/cucumber/nearest-step.ts';
import { project } from '../support/project.ts';

test.each([
  ['the respons status is 200', 'the response status is <status>'],
  ['the response status should be 200', 'the response status is <status>'],
  ['the response status is 2xx', 'the response status is <status>'],
  ['"payments" received POST /charges', '"mock" received <method> "path"'],
  ['"payments" received no post "/charges"', '"mock" received no <method> "path"'],
  ['"payments" answers POST "/charges" with status 201 after 300', '[after <delay>]'],
  ['I send a get request to "/rides"', 'I send a[n] <method> request to "path"'],
  ['Ana sends a GET request to "/rides"', 'I send a[n] <method> request to "path"'],
  ['the table "rides" contains', 'contains exactly|contains:'],
  ['within 1 second, the response status is 200', 'It does not wait'],
  ['"rides" is restarted', 'the group "services"'],
])('%s leads to %s', (text, hint) => {
  expect(hintForStep(text)).toContain(hint);
});

test.each(['Ana requests a ride', 'the ride is announced', 'the greeting is "Hello"', 'I pay', '42'])(
  '%s is taken for a step of your own',
  (text) => expect(hintForStep(text)).toBeUndefined(),
);

test('a run shows the hint', async () => {
  const suite = project({
    'environments/coldframe.yml': 'mocks: {}',
    'features/slip.feature': 'Feature: Slips\nScenario: A typo\nThen the respons status is 200',
  });
  const { stdout } = await suite.cucumber(['--dry-run']);
  expect(stdout).toMatch(/The nearest built-in step is:\s+the response status is <status>/);
});
