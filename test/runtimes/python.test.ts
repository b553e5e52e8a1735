import { expect, test } from 'vitest';
import { describeWith, needs } from '../support/needs.ts';
import { startLane } from '../support/project.ts';

describeWith([needs.program('python3')], 'a Python service', () => {
  test('is heard as it prints, and not when its buffer is full', async () => {
    const lane = await startLane(
      'services: { app: { command: [python3, app.py], ready: { log: ready } } }',
      { 'app.py': 'import time\nprint("ready")\nwhile True:\n  print("card number")\n  time.sleep(0.5)' },
      { env: { PYTHONUNBUFFERED: undefined } },
    );
    const claim = lane.scenario((scenario) => scenario.service().expectNoLog('card number', { for: 30_000 }));
    await expect(claim).rejects.toThrow('card number');
  });
});
