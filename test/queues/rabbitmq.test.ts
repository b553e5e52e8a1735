import amqp from 'amqplib';
import { expect, onTestFinished, test } from 'vitest';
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
    expect(notices.splice(0)).toEqual([expect.stringMatching(/held on to messages of the queue "app"/)]);
  });

  async function api(path) {
    const { host, 'ports.management': port } = lane().addressOf('events');
    const headers = { authorization: `Basic ${btoa('guest:guest')}` };
    return (await fetch(`http://${host}:${port}/api/${path}`, { headers })).json();
  }

  /** A channel like a service's, with a queue of that type, and of that name, which gets what is sent to "app.kept". */
  async function channelWith(type, on = lane()) {
    const connection = (await amqp.connect(on.addressOf('events').url)).on('error', () => {});
    onTestFinished(() => connection.close().catch(() => {}));
    const channel = await connection.createChannel();
    await channel.assertQueue(type, { arguments: { 'x-queue-type': type, 'x-max-length-bytes': 1e9 } });
    await channel.assertExchange('events', 'topic');
    await channel.bindQueue(type, 'events', 'app.kept');
    await channel.prefetch(10);
    return channel;
  }
  const publish = (text, on = lane()) => on.scenario((scenario) => scenario.queue().publish('app.kept', { text }));

  test("a quorum queue is emptied, also of what a running service holds, and on a user's server", async () => {
    for (const on of [lane(), await startGuest(['app.kept'])]) {
      const channel = await channelWith('quorum', on);
      await publish('stored', on);
      await on.scenario(async () => expect(await channel.get('quorum')).toBe(false));
    }
    expect(notices).toEqual([]);

    await (await channelWith('quorum')).consume('quorum', () => {});
    await lane().scenario(async (scenario) => {
      await scenario.queue().publish('app.kept', { text: 'held' });
      await scenario.eventually(async () =>
        expect(await api('queues?disable_stats=true&enable_queue_totals=true')).toContainEqual(
          expect.objectContaining({ name: 'quorum', messages_unacknowledged: 1 }),
        ),
      );
    });
    await lane().reset();
    expect(notices.splice(0)).toEqual([expect.stringMatching(/held on to messages of the queue "quorum"/)]);
    const channel = await channelWith('quorum');
    expect(await channel.deleteQueue('quorum')).toEqual({ messageCount: 0 });
  });

  test('a stream that was written is made anew, with its arguments and bindings', async () => {
    const channel = await channelWith('stream');
    await publish('old');
    await lane().scenario(async (scenario) => {
      await channel.assertQueue('stream', { arguments: { 'x-queue-type': 'stream', 'x-max-length-bytes': 1e9 } });
      await scenario.queue().publish('app.kept', { text: 'new' });
      const first = await new Promise((resolve) =>
        channel.consume('stream', resolve, { arguments: { 'x-stream-offset': 'first' } }),
      );
      expect(String(first.content)).toBe('new');
      await channel.deleteQueue('stream');
    });
    expect(notices.splice(0)).toEqual([expect.stringContaining('the stream "stream" cannot be purged')]);
  });

  test("lanes on a user's server get virtual hosts of their own, which are removed, also after kill -9", async () => {
    const { host, 'ports.management': port } = lane().addressOf('events');
    const hosts = async () => (await api('vhosts')).map(({ name }) => name);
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
