import mqtt from 'mqtt';
import { expect, test } from 'vitest';
import { queueContract } from './contract.ts';

/** What a new subscriber is told, up to a message that is published after it has subscribed. */
async function retained(lane) {
  const client = await mqtt.connectAsync(lane.addressOf('events').url);
  const seen = {};
  const done = new Promise((resolve) =>
    client.on('message', (topic, payload, { retain }) => {
      if (retain) seen[topic] = String(payload);
      else if (topic === 'end') resolve();
    }),
  );
  await client.subscribeAsync('#');
  await client.unsubscribeAsync('nothing');
  await client.publishAsync('end', '');
  await done;
  await client.endAsync();
  return seen;
}

function retainedMessages({ lane, startGuest }) {
  test('retained messages are gone in the next scenario, also on topics that nobody watches', async () => {
    await lane().scenario(async (scenario) => {
      await scenario.queue().publish('app.kept', { text: 'a', retain: true });
      const client = await mqtt.connectAsync(lane().addressOf('events').url);
      await client.publishAsync('unwatched', 'b', { retain: true, qos: 2 });
      await client.endAsync();
      expect(await retained(lane())).toEqual({ 'app.kept': 'a', unwatched: 'b' });
    });
    await lane().scenario(async () => expect(await retained(lane())).toEqual({}));
  });

  test("a user's retained message is no message of the scenario, and is put back", () =>
    lane().scenario(async (scenario) => {
      await scenario.queue().publish('app.kept', { text: 'theirs', retain: true });
      const guest = await startGuest(['app.kept', 'mine']);
      await guest.scenario(async (visit) => {
        await visit.queue().expectNoMessage('app.kept');
        await visit.queue().publish('app.kept', { text: 'ours', retain: true });
        await visit.queue().publish('mine', { text: 'ours', retain: true });
      });
      await guest.stop();
      expect(await retained(lane())).toEqual({ 'app.kept': 'theirs' });
    }));
}

queueContract('embedded', (shared) => {
  retainedMessages(shared);

  test("headers are refused by a user's broker that speaks only MQTT 3.1.1", async () => {
    const guest = await shared.startGuest(['a']);
    const publishing = guest.scenario((visit) => visit.queue().publish('a', { text: '', headers: { a: 'b' } }));
    await expect(publishing).rejects.toThrow(/cannot carry headers/);
  });
});

queueContract('mosquitto', (shared) => {
  retainedMessages(shared);

  test('the user is told when services had to be restarted', () => {
    expect(shared.notices).toEqual([expect.stringContaining('the client "app" did not acknowledge a message')]);
  });

  test('a session that ended with its connection is not brought back', async () => {
    for (const _round of [1, 2]) {
      await shared.lane().scenario(async (scenario) => {
        const options = { clientId: 'brief', clean: false, protocolVersion: 5 };
        const client = mqtt.connect(shared.lane().addressOf('events').url, options);
        const { sessionPresent } = await new Promise((resolve) => client.once('connect', resolve));
        await client.endAsync();
        await scenario.queue().publish('app.kept', { text: 'a reason to reset' });
        expect(sessionPresent).toBe(false);
      });
    }
  });

  test('filters that overlap do not double a message', () =>
    shared.lane().scenario(async (scenario) => {
      const guest = await shared.startGuest(['wild/+', '+/a']);
      await guest.scenario(async (visit) => {
        await scenario.queue().publish('wild/a', { text: 'once' });
        await visit.queue().expectCount('wild/a', 1);
      });
    }));
});
