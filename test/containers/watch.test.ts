import { expect, onTestFinished, test } from 'vitest';
import { project } from '../support/project.ts';
import { startWatch } from '../watch/support.ts';
import { BUSYBOX, describeOnEngine } from './support.ts';

describeOnEngine('coldframe watch', ['busybox'], () => {
  test('builds the image again when its context changes', async () => {
    const made = project({
      'environments/coldframe.yml': 'services: { app: { build: ../app, ports: ["80"] } }',
      'app/Dockerfile': `FROM ${BUSYBOX}\nCOPY word.json /www/\nCMD ["httpd", "-f", "-h", "/www"]`,
      'app/word.json': '{ "word": "old" }',
      'features/a.feature': `
        Feature: F
          Scenario: word
            When I send a GET request to "/word.json"
            Then the response matches:
              """
              { "word": "new" }
              """`,
    });
    const watch = startWatch(made);
    onTestFinished(() => void watch.child.kill('SIGKILL'));
    expect(await watch.result()).toContain('Failed: 1 of 1');
    expect(await watch.save({ 'app/word.json': '{ "word": "new" }' }), watch.streams.output).toContain('Passed: 1');
    watch.child.kill('SIGINT');
    expect((await watch.done).code).toBe(0);
  });
});
