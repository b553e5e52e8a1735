import { jetstream, jetstreamManager } from '@nats-io/jetstream';
import { connect } from '@nats-io/transport-node';
import { expect, onTestFinished, test } from 'vitest';
import { queueContract } from './contract.ts';

queueContract('nats', ({ lane }) => {
  test('a request gets its reply, and fails without one', () =>
    lane().scenario(async (scenario) => {
      expect((await scenario.queue().request('app.ask', { json: 7 })).body).toEqual([7]);
      await expect(scenario.queue().request('app.kept', { json: 7 }, { within: 100 })).rejects.toThrow(
        /Expected a reply to the request on "app.kept"/,
      );
    }));

  test('a message id of one scenario is no duplicate in the next', async () => {
    for (const text of ['first', 'second']) {
      await lane().scenario(async (scenario) => {
        await scenario.queue().publish('app.in', { text, headers: { 'Nats-Msg-Id': 'same' } });
        await scenario.queue().expectMessage('app.out', text);
      });
    }
  });

  test('a bucket goes back to what it held at the baseline', async () => {
    const connection = await connect({ servers: lane().addressOf('events').address });
    onTestFinished(() => connection.close());
    const { streams } = await jetstreamManager(connection);
    await streams.add({ name: 'KV_flags', subjects: ['$KV.flags.>'], max_msgs_per_subject: 1, deny_delete: true });
    await jetstream(connection).publish('$KV.flags.a', 'seeded', { expect: { lastSubjectSequence: 0 } });
    await lane().resource('events').baseline();
    for (let round = 0; round < 2; round++) {
      await lane().scenario(async () => {
        expect((await streams.getMessage('KV_flags', { last_by_subj: '$KV.flags.a' })).string()).toBe('seeded');
        expect((await streams.info('KV_flags')).state.messages).toBe(1);
        for (const key of ['a', 'b']) await jetstream(connection).publish(`$KV.flags.${key}`, 'changed');
      });
    }
  });
});
