import { expect, test } from 'vitest';
import { project } from '../support/project.ts';
import { queueContract } from './contract.ts';

queueContract('rabbitmq', ({ lane, startGuest, notices }) => {
  test('a message can go straight to a queue, with the properties of a call', () =>
    lane().scenario(async (scenario) => {
      const headers = { correlation_id: 'c1', reply_to: 'answers' };
      await scenario.queue().publish('/app', { text: 'direct', headers });
      await scenario.queue().expectMessage('app.out', 'direct', { headers });
      await scenario.queue().expectNoMessage('/app');
    }));

  test('an exchange that does not exist is named, and the next publish works', () =>
    lane().scenario(async (scenario) => {
      await expect(scenario.queue().publish('nowhere/x', { text: '' })).rejects.toThrow(/no exchange 'nowhere'/);
      await scenario.queue().publish('app.in', { text: 'a' });
      await scenario.queue().expectMessage('app.out', 'a');
    }));

  test('the user is told when connections had to be closed', () => {
    expect(notices).toEqual([expect.stringMatching(/held on to messages of the queue "app"/)]);
  });

  test("lanes on a user's server get virtual hosts of their own, which are removed, also after kill -9", async () => {
    const { host, 'ports.management': port } = lane().addressOf('events');
    const headers = { authorization: `Basic ${btoa('guest:guest')}` };
    const hosts = async () =>
      (await (await fetch(`http://${host}:${port}/api/vhosts`, { headers })).json()).map(({ name }) => name);
    const guests = [await startGuest(['amq.topic/a']), await startGuest(['amq.topic/a'])];
    expect(await hosts()).toHaveLength(3);
    await guests[0].scenario(async (scenario) => {
      await guests[1].scenario((other) => other.queue().publish('amq.topic/a', { text: 'a' }));
      await scenario.queue().expectNoMessage('amq.topic/a');
    });
    await guests[0].stop();
    await guests[1].stop();
    expect(await hosts()).toEqual(['/']);

    const queues = {
      events: { type: 'amqp', url: lane().addressOf('events').url, management_url: `http://${host}:${port}` },
    };
    const killed = project({
      'environments/coldframe.yml': JSON.stringify({ queues }),
      'run.js':
        "import { Lane } from 'coldframe'; await Lane.start(); console.log('up'); process.kill(process.pid, 'SIGKILL');",
    });
    expect((await killed.spawn(['run.js']).done).stdout).toBe('up\n');
    await expect.poll(hosts, { timeout: 20_000 }).toEqual(['/']);
  });
});
