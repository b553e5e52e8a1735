import { Admin, Producer } from '@platformatic/kafka';
import { expect, onTestFinished, test } from 'vitest';
import { queueContract } from './contract.ts';

queueContract('kafka', ({ lane }) => {
  function client(Kind, more = {}) {
    const made = new Kind({
      clientId: 'test',
      bootstrapBrokers: [lane().addressOf('events').address],
      retries: 50,
      retryDelay: 100,
      ...more,
    });
    onTestFinished(() => made.close());
    return made;
  }

  test('the member of a killed service is taken out of its group, where it would hold up its successor', () =>
    lane().scenario(async (scenario) => {
      const admin = client(Admin);
      const members = async () => (await admin.describeGroups({ groups: ['app'] })).get('app').members.size;
      expect(await members()).toBe(1);
      await scenario.service('echo').kill();
      // Its session would last 60 s.
      await scenario.eventually(async () => expect(await members()).toBe(0));
    }));

  test('a compacted topic that nobody watches is emptied, and keeps its policy', async () => {
    const admin = client(Admin);
    await admin.createTopics({ topics: ['table'], configs: [{ name: 'cleanup.policy', value: 'compact' }] });
    const messages = [{ topic: 'table', key: Buffer.from('k'), value: Buffer.from('v') }];
    await lane().scenario(() => client(Producer, { autocreateTopics: true }).send({ messages }));
    await lane().reset();
    const [start] = await admin.listOffsets({
      topics: [{ name: 'table', partitions: [{ partitionIndex: 0, timestamp: -2n }] }],
    });
    expect(start.partitions[0].offset).toBe(1n);
    const resources = [{ resourceType: 2, resourceName: 'table', configurationKeys: ['cleanup.policy'] }];
    await expect.poll(async () => (await admin.describeConfigs({ resources }))[0].configs[0].value).toBe('compact');
  });

  test('messages of an aborted transaction do not count', () =>
    lane().scenario(async (scenario) => {
      const producer = client(Producer, { idempotent: true, transactionalId: 'test' });
      for (const end of ['abort', 'abort', 'commit']) {
        const transaction = await producer.beginTransaction();
        await transaction.send({ messages: [{ topic: 'app.kept', value: Buffer.from(end) }] });
        await transaction[end]();
      }
      await scenario.queue().expectMessage('app.kept', 'commit');
      await scenario.queue().expectCount('app.kept', 1);
    }));
});
