import { expect, test } from 'vitest';
import { project, startLane } from '../support/project.ts';

const FLOODER = `
  import { once } from 'node:events';
  import { createServer } from 'node:http';
  const megabyte = Buffer.from(('x'.repeat(8191) + '\\n').repeat(128));
  createServer(async (request, response) => {
    const size = Number(request.url.slice(1));
    for (let sent = 0; sent < size; sent++) {
      if (sent === size / 2) console.log('the needle');
      if (!process.stdout.write(megabyte)) await once(process.stdout, 'drain');
    }
    process.stdout.write('the last line\\n', () => response.end());
  }).listen(process.env.PORT, '127.0.0.1');`;
const SERVICE =
  'services: { app: { command: [node, app.js], ports: { http: auto }, environment: { PORT: "${app.port}" } } }';

test('a service that logs 1 GB fits in a heap of 128 MB, and "does not log" cannot pass', async () => {
  const made = project({
    'environments/coldframe.yml': `timeouts: { request: 2m }\n${SERVICE}`,
    'environments/app.js': FLOODER,
    'run.js': `
      import { Lane } from 'coldframe';
      const lane = await Lane.start();
      await lane.scenario(async (scenario) => {
        await scenario.http().get('/1024');
        await scenario.service().expectNoLog('the needle');
      }).catch((error) => console.log(error.message));
      await lane.stop();
      console.log('peak', process.resourceUsage().maxRSS);`,
  });
  const { code, output } = await made.spawn(['--max-old-space-size=128', 'run.js']).done;
  expect(code, output.slice(0, 2000)).toBe(0);
  expect(output).toMatch(/^"app" has logged more than a scenario keeps.*limits.log_size/);
  expect(output).toMatch(/app logged \d{6} more lines, which were dropped/);
  expect(output.length).toBeLessThan(20_000);
  expect(Number(output.match(/peak (\d+)/)[1])).toBeLessThan(400 * 1024);
});

test('a flood fails only claims on logs, also one made before it, and only in its own scenario', async () => {
  const lane = await startLane(`limits: { log_size: 64KiB }\ntimeouts: { quiet: 0 }\n${SERVICE}`, {
    'app.js': FLOODER,
  });
  const flood = (scenario) =>
    Promise.all([
      new Promise((resolve) => scenario.journal.subscribe(({ text }) => text === 'the last line' && resolve())),
      fetch(`${lane.addressOf('app').url}/2`),
    ]);
  await lane.scenario(flood);
  const early = lane.scenario(async (scenario) => {
    await scenario.service().expectNoLog('the needle');
    await flood(scenario);
  });
  await expect(early).rejects.toThrow(/limits.log_size[\s\S]*app \| the last line/);
  await lane.scenario((scenario) => scenario.service().expectNoLog('the needle'));
});

test('too many events fail the scenario, and not the next', async () => {
  const lane = await startLane(`limits: { events: 10 }\n${SERVICE}`, { 'app.js': FLOODER });
  const calls = (count) => async (scenario) => {
    for (let call = 0; call < count; call++) await scenario.http().get('/0');
  };
  await expect(lane.scenario(calls(6))).rejects.toThrow(/more than 10 events.*limits.events/);
  await lane.scenario(calls(5));
});
